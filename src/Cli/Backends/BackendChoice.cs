using Plumb.Cli.Shell;

namespace Plumb.Cli.Backends;

/// <summary>Where the user asked a job to run. Each backend is made in a method of its own, so that only its assemblies load.</summary>
internal static class BackendChoice
{
    public static IBackend Open(int? workers, string? cluster, Terminal terminal) =>
        workers is { } count ? InProcessCluster(count) : cluster is not null ? RemoteCluster(cluster, terminal) : new LocalBackend();

    private static IBackend InProcessCluster(int workers) => Hosting.WorkersBackend.Create(workers);

    private static RemoteBackend RemoteCluster(string url, Terminal terminal) => new(url, terminal);
}

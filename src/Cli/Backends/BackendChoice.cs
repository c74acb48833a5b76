using Plumb.Cli.Shell;

namespace Plumb.Cli.Backends;

/// <summary>Where the user asked a job to run.</summary>
internal static class BackendChoice
{
    public static IBackend Open(int? workers, string? cluster, Terminal terminal) =>
        cluster is null ? new LocalBackend(workers ?? 0) : OpenRemote(cluster, terminal);

    /// <summary>A method of its own, so that a local run does not load the HTTP client.</summary>
    private static RemoteBackend OpenRemote(string url, Terminal terminal) => new(url, terminal);
}

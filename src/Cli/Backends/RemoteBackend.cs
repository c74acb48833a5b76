using Plumb.Cli.Shell;
using Plumb.Client;

namespace Plumb.Cli.Backends;

/// <summary>Runs a job through a coordinator's HTTP port: <c>--cluster URL</c>.</summary>
internal sealed class RemoteBackend(string url, Terminal terminal) : IDetachableBackend
{
    private readonly ClusterClient _client = ClusterCalls.Connect(url, terminal);

    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        ClusterRequest asked = RemoteSteps.Request(request);
        ClusterResult done = _client.RunAsync(asked, RemoteProgress.For(progress), cancellation).Await();
        return RemoteSteps.Fetch(done, wantResidual: true, cancellation);
    }

    public string Submit(JobRequest request, CancellationToken cancellation) =>
        _client.SubmitAsync(RemoteSteps.Request(request), progress: null, cancellation).Await().Id;

    public void Dispose() => _client.Dispose();
}

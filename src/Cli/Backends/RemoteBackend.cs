using Plumb.Api;
using Plumb.Cli.Shell;
using Plumb.Client.Http;
using Plumb.Client.Jobs;

namespace Plumb.Cli.Backends;

/// <summary>Runs a job through a coordinator's HTTP port: <c>--cluster URL</c>.</summary>
internal sealed class RemoteBackend(string url, Terminal terminal) : IDetachableBackend
{
    private readonly Connection _connection = ClusterCalls.Connect(url, terminal);

    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        RemoteJob job = RemoteSteps.Submit(_connection, request, name: null, cancellation);
        JobView done = job.AttendAsync(RemoteSteps.Watcher(progress), cancellation).Await();
        return RemoteSteps.Fetch(job, done, wantResidual: true, cancellation);
    }

    public string Submit(JobRequest request, CancellationToken cancellation) =>
        RemoteSteps.Submit(_connection, request, name: null, cancellation).Id;

    public void Dispose() => _connection.Dispose();
}

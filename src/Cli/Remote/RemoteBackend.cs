using Plumb.Cli.Backends;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Remote;

/// <summary>Runs a job through a coordinator's HTTP port: <c>--cluster URL</c>.</summary>
internal sealed class RemoteBackend(string url, Terminal terminal) : IDetachableBackend
{
    private readonly ClusterClient _client = new(url, terminal);

    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        RemoteJob job = RemoteJob.Submit(_client, request, name: null, cancellation);
        return job.Fetch(job.Attend(progress, cancellation), wantResidual: true, cancellation);
    }

    public string Submit(JobRequest request, CancellationToken cancellation) => RemoteJob.Submit(_client, request, name: null, cancellation).Id;

    public void Dispose() => _client.Dispose();
}

using Plumb.Cli.Backends;
using Plumb.Running;

namespace Plumb.Cli.Hosting;

/// <summary>Runs a job for <c>--workers N</c>.</summary>
internal sealed class WorkersBackend(int workers) : LocalBackend
{
    protected override int Workers => workers;

    public static IBackend Create(int workers) => new WorkersBackend(workers);

    protected override IJobHost OpenHost(JobRequest request, OpenedJob job, CancellationToken cancellation) =>
        new WorkersHost(workers, request, job, cancellation);
}

using System.Diagnostics;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>Opens a job's inputs in this process, and runs it here.</summary>
/// <param name="workers">The N of <c>--workers N</c>, or 0 for threads alone.</param>
internal sealed class LocalBackend(int workers) : IBackend
{
    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        using OpenedJob opened = new(request, cancellation);
        JobPlan plan = opened.Plan;
        using IJobHost host = workers == 0
            ? new ThreadHost(plan, opened.Matrix, opened.Operands, cancellation)
            : StartWorkers(request, opened, cancellation);
        JobResult result = new Job(plan) { Saved = opened.Saved, Progress = progress }.Run(host, cancellation);

        double loadSeconds = result.Report.LoadSeconds(Stopwatch.GetElapsedTime(start));
        bool wantsFactor = plan.Spec.Command == JobCommand.Factor;
        return new(result.Report, workers, loadSeconds, [.. result.Warnings, .. host.Warnings])
        {
            Result = result.Result is { } values ? plan.Result!.ForUser(values) : null,
            Residual = result.Residual is { } residual ? plan.Residual!.ForUser(residual) : null,
            WriteFactor = wantsFactor ? stream => FactorFile.Write(result.Factor, stream) : null,
            Statistics = result.Statistics,
        };
    }

    public void Dispose()
    {
    }

    /// <summary>A method of its own, so that a run on threads does not load the cluster's assemblies.</summary>
    private WorkersHost StartWorkers(JobRequest request, OpenedJob job, CancellationToken cancellation) =>
        new(workers, request, job, cancellation);
}

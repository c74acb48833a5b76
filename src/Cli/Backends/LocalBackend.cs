using System.Diagnostics;
using Plumb.Data;
using Plumb.Kernels;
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
        RequireRoom(opened);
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

    /// <summary>Before the matrix is copied, paged in or sent to workers.</summary>
    private void RequireRoom(OpenedJob job)
    {
        JobPlan plan = job.Plan;
        JobMemory memory = new(plan, blockThreads: workers == 0 ? plan.Spec.Options.ThreadCount : 0);
        long copy = workers == 0 && job.Matrix is MatrixData data ? data.BytesToRead(plan.LongAxis) : 0;
        long peak = memory.Peak(hasFactor: job.Saved is not null, holdsOutput: true);
        MemoryCheck.Require(MemoryRoom.OfProcess, plan, copy + peak);
    }

    /// <summary>A method of its own, so that a run on threads does not load the cluster's assemblies.</summary>
    private WorkersHost StartWorkers(JobRequest request, OpenedJob job, CancellationToken cancellation) =>
        new(workers, request, job, cancellation);
}

using System.Diagnostics;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>Opens a job's inputs in this process and runs it here, on threads unless a subclass has another host.</summary>
internal class LocalBackend : IBackend
{
    /// <summary>For the report; 0 on threads alone.</summary>
    protected virtual int Workers => 0;

    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        using OpenedJob opened = new(request, cancellation);
        JobPlan plan = opened.Plan;
        using IJobHost host = OpenHost(request, opened, cancellation);
        JobResult result = new Job(plan) { Saved = opened.Saved, Progress = progress }.Run(host, cancellation);

        double loadSeconds = result.Report.LoadSeconds(Stopwatch.GetElapsedTime(start));
        bool wantsFactor = plan.Spec.Command == JobCommand.Factor;
        return new(result.Report, Workers, loadSeconds, result.Warnings)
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

    protected virtual IJobHost OpenHost(JobRequest request, OpenedJob job, CancellationToken cancellation) =>
        new ThreadHost(job.Plan, job.Matrix, job.Operands, cancellation);
}

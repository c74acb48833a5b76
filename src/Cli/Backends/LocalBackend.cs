using System.Diagnostics;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>Runs a job on this process's threads.</summary>
internal sealed class LocalBackend : IBackend
{
    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        using OpenedJob job = new(request, cancellation);
        JobResult result = LocalJob.Run(job.Plan, job.Matrix, job.Operands, job.Saved, progress, cancellation);
        double loadSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds - result.Report.FactorSeconds - result.Report.ApplySeconds;
        return new(result.Report, Workers: 0, Math.Max(0, loadSeconds), result.Warnings)
        {
            Result = JobOutcome.ForUser(result.Result, job.Plan.Result),
            Residual = JobOutcome.ForUser(result.Residual, job.Plan.Residual),
            WriteFactor = request.Spec.Command == JobCommand.Factor ? result.Factor.Write : null,
            Statistics = result.Statistics,
        };
    }

    public void Dispose()
    {
    }
}

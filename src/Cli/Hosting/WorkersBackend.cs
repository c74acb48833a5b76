using System.Diagnostics;
using Plumb.Cli.Backends;
using Plumb.Coordinator.Engine;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Hosting;

/// <summary>Runs a job for <c>--workers N</c>, on a cluster that lives inside this process for as long as the job does.</summary>
internal sealed class WorkersBackend(int workers) : IBackend
{
    public static IBackend Create(int workers) => new WorkersBackend(workers);

    public JobOutcome Run(JobRequest request, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        using OpenedJob job = new(request, cancellation);
        JobPlan plan = job.Plan;
        OperatorCatalog operators = OpenedJob.LoadCatalog(request.OperatorAssemblies);
        using InProcessCluster cluster = new(workers, plan.Spec.Options.ThreadCount, operators, cancellation);
        DataOrigin origin = request.Matrix.IsOperator ? new DataOrigin.Operator(request.Matrix.Name) : new DataOrigin.Streamed(job.Matrix);
        using HeldMatrix matrix = cluster.Engine.Hold(request.Matrix.Name, origin, plan.LongAxis, cancellation);
        matrix.WaitUntilLoaded(null, cancellation);

        DenseView? output = plan.LongOutput is { } shape
            ? DenseView.ColumnMajor(Storage.Allocate(shape.Length * shape.Count * (int)shape.Field * sizeof(double)).As<double>(), shape.Field, shape.Count, shape.Length)
            : null;
        using ClusterBlocks blocks = matrix.Bind(
            "job",
            plan,
            job.Operands.ToDictionary(operand => operand.Key, DataOrigin (operand) => new DataOrigin.Streamed(operand.Value)),
            new OutputTarget.Streamed((first, slice) => slice.CopyTo(output!.Value.SliceColumns(first, slice.Columns))));
        Dictionary<Role, DenseView> shortOperands = plan.Operands.Where(operand => !operand.IsLong).ToDictionary(operand => operand.Role, operand => Copy(job, operand));
        JobResult result = new Job(plan, blocks, shortOperands) { Saved = job.Saved, Progress = progress }.Run(cancellation);

        double loadSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds - result.Report.FactorSeconds - result.Report.ApplySeconds;
        return new(result.Report, workers, Math.Max(0, loadSeconds), result.Warnings)
        {
            Result = JobOutcome.ForUser(plan.Result is { IsLong: true } ? output : result.Result, plan.Result),
            Residual = JobOutcome.ForUser(plan.Residual is { IsLong: true } ? output : result.Residual, plan.Residual),
            WriteFactor = request.Spec.Command == JobCommand.Factor ? result.Factor.Write : null,
            Statistics = result.Statistics,
        };
    }

    public void Dispose()
    {
    }

    private static DenseView Copy(OpenedJob job, OperandPlan operand)
    {
        using MatrixData data = job.Operands[operand.Role].Read(operand.Axis, 0, operand.Length);
        DenseView copy = DenseView.Allocate(operand.Field, operand.Count, operand.Length);
        data.ToDense().CopyTo(copy);
        return copy;
    }
}

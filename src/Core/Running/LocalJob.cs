using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>Runs a job on this process's threads.</summary>
internal static class LocalJob
{
    /// <summary>Here the result and the residual are both filled in, long or short, column-major.</summary>
    public static JobResult Run(
        JobPlan plan,
        IMatrixSource matrix,
        IReadOnlyDictionary<Role, IMatrixSource> operands,
        Factor? saved = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default)
    {
        List<MatrixData> read = [];
        try
        {
            Dictionary<Role, DenseView> views = [];
            foreach (OperandPlan operand in plan.Operands)
            {
                read.Add(operands[operand.Role].Read(operand.Axis, 0, operand.Length));
                views[operand.Role] = read[^1].ToDense();
            }

            read.Add(matrix.Read(plan.LongAxis, 0, plan.N));
            foreach (MatrixData data in read)
            {
                if (data is DenseData dense)
                    Storage.Load(dense.View.Values, plan.Spec.Options.ThreadCount, cancellation);
            }

            DenseView? output = plan.LongOutput is { } shape
                ? DenseView.ColumnMajor(Storage.Allocate(shape.Length * shape.Count * (int)shape.Field * sizeof(double)).As<double>(), shape.Field, shape.Count, shape.Length)
                : null;
            Block block = new(read[^1], 0, View(plan.LongVectors), View(plan.LongScaling), output);
            JobResult result = new Job(plan, new LocalBlocks(block, plan.Spec.Options.ThreadCount), views) { Saved = saved, Progress = progress }.Run(cancellation);
            return result with { Result = plan.Result is { IsLong: true } ? output : result.Result, Residual = plan.Residual is { IsLong: true } ? output : result.Residual };

            DenseView? View(OperandPlan? operand) => operand is null ? null : views[operand.Role];
        }
        finally
        {
            foreach (MatrixData data in read)
                data.Dispose();
        }
    }
}

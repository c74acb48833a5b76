using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>Reads a job's inputs whole, for this process's threads. The sources stay the caller's.</summary>
internal sealed class ThreadHost : IJobHost
{
    private readonly List<MatrixData> _read = [];
    private readonly Dictionary<Role, DenseView> _operands = [];

    public ThreadHost(
        JobPlan plan,
        IMatrixSource matrix,
        IReadOnlyDictionary<Role, IMatrixSource> operands,
        CancellationToken cancellation = default)
    {
        int threads = plan.Spec.Options.ThreadCount;
        try
        {
            foreach (OperandPlan operand in plan.Operands)
                _operands[operand.Role] = Read(operands[operand.Role], operand.Axis, operand.Length).ToDense();
            MatrixData wide = Read(matrix, plan.LongAxis, plan.N);

            // Paging a mapped file in belongs to loading, and not to the first pass.
            foreach (DenseData dense in _read.OfType<DenseData>())
                Storage.Load(dense.View.Values, threads, cancellation);

            LongOutput = plan.LongOutput?.Allocate();
            Block block = new(wide, FirstColumn: 0, View(plan.LongVectors), View(plan.LongScaling), LongOutput);
            Blocks = new LocalBlocks(block, threads);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IColumnBlocks Blocks { get; }

    public DenseView? LongOutput { get; }

    public DenseView ReadShort(OperandPlan operand) => _operands[operand.Role];

    public void Dispose()
    {
        foreach (MatrixData data in _read)
            data.Dispose();
    }

    private MatrixData Read(IMatrixSource source, Axis axis, long length)
    {
        MatrixData data = source.Read(axis, 0, length);
        _read.Add(data);
        return data;
    }

    private DenseView? View(OperandPlan? operand) => operand is null ? null : _operands[operand.Role];
}

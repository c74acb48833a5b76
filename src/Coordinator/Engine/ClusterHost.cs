using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Coordinator.Engine;

/// <summary>Puts one job's data on the nodes that hold its matrix, for the coordinator and for workers alike.</summary>
/// <remarks>The job's thread owns it. Work threads write the gathered output, each in its slice's columns.</remarks>
internal sealed class ClusterHost : IJobHost
{
    private readonly ClusterBlocks _blocks;
    private readonly Func<OperandPlan, DenseView> _readShort;

    /// <param name="matrix">The matrix, which the caller keeps.</param>
    /// <param name="label">The job's name on the timeline.</param>
    /// <param name="plan">The job.</param>
    /// <param name="operands">Where the nodes get the long operands.</param>
    /// <param name="readShort">How this process reads the short ones.</param>
    /// <param name="target">Where the long output goes. Without one it is gathered in memory.</param>
    public ClusterHost(
        HeldMatrix matrix,
        string label,
        JobPlan plan,
        IReadOnlyDictionary<Role, DataOrigin> operands,
        Func<OperandPlan, DenseView> readShort,
        OutputTarget? target = null)
    {
        _readShort = readShort;
        if (target is null && plan.LongOutput?.Allocate() is { } output)
        {
            LongOutput = output;
            target = GatherInto(output);
        }

        _blocks = matrix.Bind(label, plan, operands, target);
    }

    public IColumnBlocks Blocks => _blocks;

    public DenseView? LongOutput { get; }

    /// <summary>How many nodes have done some of the work.</summary>
    public int Workers => _blocks.Workers;

    /// <inheritdoc cref="ClusterBlocks.Warnings"/>
    public IEnumerable<string> Warnings => _blocks.Warnings;

    public DenseView ReadShort(OperandPlan operand) => _readShort(operand);

    public void Dispose() => _blocks.Dispose();

    private static OutputTarget.Streamed GatherInto(DenseView output) =>
        new((first, slice) => slice.CopyTo(output.SliceColumns(first, slice.Columns)));
}

using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>Holds one job's data, for threads or for a cluster, until it is disposed.</summary>
internal interface IJobHost : IDisposable
{
    IColumnBlocks Blocks { get; }

    /// <summary>Where the blocks write, if that is this process's memory. It outlives the host.</summary>
    DenseView? LongOutput { get; }

    /// <summary>What the user should know of how it has held the data.</summary>
    IEnumerable<string> Warnings => [];

    /// <summary>All of a short operand, with one vector in each row.</summary>
    DenseView ReadShort(OperandPlan operand);
}

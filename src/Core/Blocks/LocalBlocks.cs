using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Runs rounds on threads: on the whole matrix in one process, or on one block in a worker. The bits do not depend on the thread count.</summary>
internal sealed class LocalBlocks(Block block, int threads) : IColumnBlocks
{
    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation) =>
        throw new NotImplementedException($"{block} {threads}");
}

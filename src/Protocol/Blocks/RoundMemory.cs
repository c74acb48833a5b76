using System.Numerics;
using Plumb.Blocks;

namespace Plumb.Protocol;

/// <summary>
/// The working memory of a round on a node, beside the pieces that stay there. The node makes room by it, and the
/// coordinator warns and refuses by it.
/// </summary>
/// <param name="columnBytes">What the job's long operands and long output have for each column.</param>
/// <param name="threads">The node's.</param>
/// <param name="limitBytes">The node's --memory.</param>
internal readonly struct RoundMemory(Partition partition, Round round, long columnBytes, int threads, long limitBytes)
{
    // Slices travel while other pieces are computed, but only so many.
    private const long MaxTravellingBytes = 8 << 20;
    private const int MaxTravellingSlices = 8;

    // One piece keeps only a few threads busy, so a large machine takes several at once.
    private const int ThreadsPerPiece = 4;

    // A batch pushes pieces out of memory, so it is held to a quarter of the limit.
    private const int BatchMemoryDivisor = 4;

    /// <summary>One piece's slices of the long operands and of the output.</summary>
    public long SliceBytes => Math.Max(1, partition.PieceShape().Columns * columnBytes);

    public int TravellingSlices => (int)Math.Clamp(MaxTravellingBytes / SliceBytes, 1, MaxTravellingSlices);

    /// <summary>How many pieces are at work side by side.</summary>
    public int BatchSize => threads < 2 * ThreadsPerPiece
        ? 1
        : (int)Math.Clamp(limitBytes / BatchMemoryDivisor / BytesPerPiece, 1, threads / ThreadsPerPiece);

    private long PartialBytes => round.PartialLength * sizeof(double);

    private long BytesPerPiece =>
        PartialBytes + partition.PieceBytes() + SliceBytes + PassMemory.Bytes(round, partition.PieceShape(), threads);

    /// <summary>The peak of one task, without the broadcast.</summary>
    public long OfTask(BlockRun blocks)
    {
        // At its last block, a subtree of each smaller size waits for its sibling.
        int waitingPartials = BitOperations.Log2((uint)blocks.Count);
        int blockTotals = partition.PiecesPerBlock > 1 ? 1 : 0;
        long partials = (waitingPartials + blockTotals) * PartialBytes;
        return partials + (BatchOf(blocks) * BytesPerPiece) + (TravellingSlices * SliceBytes);
    }

    /// <summary>The share of that which holds pieces from the disk. Those that are in memory need none.</summary>
    public long OfPiecesAtHand(BlockRun blocks) => BatchOf(blocks) * partition.PieceBytes();

    /// <summary>The peak of a node that does these tasks in turn, and holds the partial of each.</summary>
    public long OfNode(IEnumerable<BlockRun> tasks, long broadcastBytes)
    {
        long peak = 0;
        long held = 0;
        foreach (BlockRun blocks in tasks)
        {
            peak = Math.Max(peak, held + OfTask(blocks));
            held += PartialBytes;
        }
        return peak + broadcastBytes;
    }

    private long BatchOf(BlockRun blocks) => Math.Min(BatchSize, (long)blocks.Count * partition.PiecesPerBlock);
}

using System.Numerics;
using MessagePack;
using Plumb.Data;

namespace Plumb.Protocol;

/// <summary>
/// How the n columns of A are cut: into a power of two of equal blocks, and each block into equal pieces.
/// With the matrix it decides every bit of a result, whichever nodes do the work. It is plain data, fit to store as JSON.
/// </summary>
/// <param name="Stamp">For shared files, a digest of their sizes and times, by which a node knows that they have not changed.</param>
/// <param name="IsOperator">Whether the nodes make it in place, and store nothing. Its shape may still call it sparse.</param>
[MessagePackObject]
internal sealed record Partition(
    [property: Key(0)] MatrixShape Shape,
    [property: Key(1)] Axis LongAxis,
    [property: Key(2)] int Blocks,
    [property: Key(3)] int PiecesPerBlock,
    [property: Key(4)] long Stamp,
    [property: Key(5)] bool IsOperator = false)
{
    private const long MinPieceBytes = 8 << 20;
    private const int MinBlocks = 4;
    private const int SmallClusterBlocks = 32;
    private const int BlocksPerNode = 4;

    // Keeps a piece's slices of the vectors small where the columns themselves weigh next to nothing.
    private const int MinColumnBytes = 32;

    public long N() => Shape.Along(LongAxis);

    public long M() => Shape.Across(LongAxis);

    /// <summary>Clusters of up to eight nodes all get the same partition, and so the same bits.</summary>
    public static Partition Plan(MatrixShape shape, Axis longAxis, int nodes, long stamp = 0, bool isOperator = false)
    {
        Partition whole = new(shape, longAxis, 1, 1, stamp, isOperator);
        double weight = Math.Max(whole.MatrixBytes(), (double)whole.N() * MinColumnBytes);

        // Every piece costs a few passes over an l×m partial result, so it has to outweigh one.
        double pieces = Math.Ceiling(weight / Math.Max(MinPieceBytes, 2 * whole.SketchBytes()));
        double wanted = Math.Clamp(pieces, MinBlocks, Math.Max(SmallClusterBlocks, BitOperations.RoundUpToPowerOf2((uint)(BlocksPerNode * nodes))));
        int blocks = 1 << BitOperations.Log2((ulong)Math.Clamp(whole.N(), 1, (long)wanted));
        return whole with { Blocks = blocks, PiecesPerBlock = (int)Math.Clamp(Math.Ceiling(pieces / blocks), 1, int.MaxValue / blocks) };
    }

    /// <summary>The columns of a piece. Block b has the pieces from b·PiecesPerBlock on.</summary>
    public (long First, long Count) Columns(int piece)
    {
        long first = Start(piece);
        return (first, Start(piece + 1) - first);

        long Start(int index) => (long)((Int128)N() * index / ((long)Blocks * PiecesPerBlock));
    }

    public IEnumerable<int> Pieces(int block) => Enumerable.Range(block * PiecesPerBlock, PiecesPerBlock);

    /// <summary>What the nodes store.</summary>
    public long MatrixBytes() => Shape.Kind switch
    {
        _ when IsOperator => 0,
        MatrixKind.Dense => Shape.Entries * NumberBytes(),
        _ => (Shape.Entries * (NumberBytes() + sizeof(int))) + (N() * sizeof(long)),
    };

    /// <summary>The least memory with which a node can work: one piece, and a partial sketch beside its running total.</summary>
    public long WorkingBytes() => (MatrixBytes() / Blocks / PiecesPerBlock) + (2 * SketchBytes());

    private long SketchBytes() => ((2 * M()) + 16) * M() * NumberBytes();

    private int NumberBytes() => (int)Shape.Field * sizeof(double);
}

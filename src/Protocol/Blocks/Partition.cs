using System.Numerics;
using MessagePack;
using Plumb.Data;

namespace Plumb.Protocol;

/// <summary>
/// How the n columns of A are cut: into a power of two of equal blocks, and each block into equal pieces.
/// With the matrix it decides every bit of a result, whichever nodes do the work.
/// It is stored as JSON, so what follows from its fields is a method and not a property.
/// </summary>
/// <param name="Stamp">
/// For shared files, a digest of their sizes and times, by which a node knows that they have not changed.
/// </param>
/// <param name="IsOperator">
/// Whether the nodes make it in place, and store nothing. Its shape may still call it sparse.
/// </param>
[MessagePackObject]
internal sealed record Partition(
    [property: Key(0)] MatrixShape Shape,
    [property: Key(1)] Axis LongAxis,
    [property: Key(2)] int Blocks,
    [property: Key(3)] int PiecesPerBlock,
    [property: Key(4)] long Stamp,
    [property: Key(5)] bool IsOperator = false)
{
    // Enough work to hide what it costs to ask for a piece and to start on it.
    private const long UsualPieceBytes = 8 << 20;

    // Even a small matrix is spread over a few nodes.
    private const int MinBlocks = 4;

    // Several to a node, so that the shares can follow the nodes' memories.
    private const int BlocksPerNode = 4;
    private const int SmallClusterBlocks = 8 * BlocksPerNode;

    // Keeps a piece's slices of the vectors small where the columns themselves weigh next to nothing.
    private const int MinColumnBytes = 32;

    /// <summary>Clusters of up to eight nodes all get the same partition, and so the same bits.</summary>
    public static Partition Plan(MatrixShape shape, Axis longAxis, int nodes, long stamp = 0, bool isOperator = false)
    {
        Partition whole = new(shape, longAxis, Blocks: 1, PiecesPerBlock: 1, stamp, isOperator);
        double totalBytes = Math.Max(whole.MatrixBytes(), (double)whole.N() * MinColumnBytes);

        // Every piece costs a few passes over an l×m partial, so it has to outweigh one.
        long pieceBytes = Math.Max(UsualPieceBytes, 2 * whole.SketchBytes());
        double pieces = Math.Ceiling(totalBytes / pieceBytes);

        int blocks = CountBlocks(pieces, whole.N(), nodes);
        double piecesPerBlock = Math.Clamp(Math.Ceiling(pieces / blocks), 1, int.MaxValue / blocks);
        return whole with { Blocks = blocks, PiecesPerBlock = (int)piecesPerBlock };
    }

    public long N() => Shape.Along(LongAxis);

    public long M() => Shape.Across(LongAxis);

    /// <summary>The columns of a piece. Block b has the pieces from b·PiecesPerBlock on.</summary>
    public (long First, long Count) Columns(int piece)
    {
        long first = FirstColumn(piece);
        return (first, FirstColumn(piece + 1) - first);
    }

    public IEnumerable<int> Pieces(int block) => Enumerable.Range(block * PiecesPerBlock, PiecesPerBlock);

    /// <summary>What the nodes store.</summary>
    public long MatrixBytes()
    {
        if (IsOperator)
            return 0;
        long valueBytes = Shape.Entries * NumberBytes();
        if (Shape.Kind == MatrixKind.Dense)
            return valueBytes;
        long indexBytes = Shape.Entries * sizeof(int);
        long startBytes = N() * sizeof(long);
        return valueBytes + indexBytes + startBytes;
    }

    /// <summary>The mean size of what a node stores of one piece.</summary>
    public long PieceBytes() => MatrixBytes() / Blocks / PiecesPerBlock;

    /// <summary>Of the widest piece, as the kernels see it, with its even share of the entries.</summary>
    public MatrixShape PieceShape()
    {
        long pieces = (long)Blocks * PiecesPerBlock;
        long columns = (N() + pieces - 1) / pieces;
        long entries = Shape.Kind == MatrixKind.Dense ? M() * columns : Shape.Entries / pieces;
        return new(M(), columns, Shape.Field, Shape.Kind, entries);
    }

    /// <summary>
    /// The least --memory of a node that takes blocks: one piece, and a partial of the usual sketch beside its running
    /// total. What a job needs is for <see cref="RoundMemory"/> to say.
    /// </summary>
    public long WorkingBytes() => PieceBytes() + (2 * SketchBytes());

    /// <summary>About one block for each piece, within the limits, and never more than there are columns.</summary>
    private static int CountBlocks(double pieces, long columns, int nodes)
    {
        uint forNodes = BitOperations.RoundUpToPowerOf2((uint)(BlocksPerNode * nodes));
        long wanted = (long)Math.Clamp(pieces, MinBlocks, Math.Max(SmallClusterBlocks, forNodes));
        long possible = Math.Clamp(columns, 1, wanted);
        return 1 << BitOperations.Log2((ulong)possible);
    }

    private long FirstColumn(int piece) => (long)((Int128)N() * piece / ((long)Blocks * PiecesPerBlock));

    private long SketchBytes()
    {
        // The default size of a sparse sketch. The partition is made before any job has chosen its own.
        long l = (2 * M()) + 16;
        return l * M() * NumberBytes();
    }

    private int NumberBytes() => (int)Shape.Field * sizeof(double);
}

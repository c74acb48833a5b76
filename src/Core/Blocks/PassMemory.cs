using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>The working memory of a round in <see cref="LocalBlocks"/>, from sizes alone.</summary>
internal static class PassMemory
{
    /// <summary>A generated column: up to 15 values with their indices, and two starts.</summary>
    private const int GeneratedColumnDoubles = 25;

    /// <summary>An entry in multiprecision: itself and two sets of digits, in lists that grow by doubling.</summary>
    private const int BigEntryDoubles = 4 + (4 * (DigitSpan.ProductRoom + 1));

    /// <summary>
    /// What the round touches beyond the total, its operand and its broadcast: the strips' partial results, and each
    /// thread's buffers. The block is m×columns. Of the broadcast it matters only whether there is one.
    /// </summary>
    public static long Bytes(Round round, MatrixShape block, int threads)
    {
        int strips = Strips.For(round, block).Count;

        // The first strip adds straight to the total.
        long partials = Math.Min(threads, strips - 1) * round.PartialLength;

        // An operator cannot be cut, so one thread applies it.
        int working = block.Kind == MatrixKind.Operator ? 1 : Math.Min(threads, strips);
        return (partials + (working * BufferDoubles(round, block))) * sizeof(double);
    }

    private static long BufferDoubles(Round round, MatrixShape block) => round switch
    {
        SketchRound { G.IsDense: false } when block.Kind != MatrixKind.Operator => Scatter(block),
        SketchRound sketch => Product(block, sketch.Layout.Width, limbs: 1),
        ProductRound product => Product(block, product.Layout.Width, product.Limbs),
        GramRound { Rider: not null } gram => Triangle(gram, block) + Product(block, width: 1, limbs: 1),
        TriangleRound triangle => Triangle(triangle, block),
        RemainderRound remainder =>
            (RemainderPass.Probes * remainder.Layout.LimbLength) + Product(block, width: 1, limbs: 2),
        FingerprintRound => Product(block, width: 1, limbs: 1),
        RowSizeRound or BigGramRound or BigProductRound => RealRows(block) * BigEntryDoubles,
        InspectRound => 0,
        _ => throw new ArgumentException($"No pass answers a {round.GetType().Name}.", nameof(round)),
    };

    /// <summary>The rows of a sparse G for a chunk, with their multipliers.</summary>
    private static long Scatter(MatrixShape block)
    {
        long columns = Math.Min(block.Columns, SketchPass.ScatterColumns);
        long rowsOfG = columns * (1 + (SketchMatrix.MaxEntriesPerRow / 2));
        return rowsOfG + block.Kind switch
        {
            MatrixKind.Dense => TurnedChunk(block),
            MatrixKind.Generated => columns * GeneratedColumnDoubles,
            _ => 0,
        };
    }

    private static long Product(MatrixShape block, int width, int limbs)
    {
        // For each column and vector: A*·h in its limbs, b, the scaling and a draft's rest.
        long perColumn = (limbs + 3L) * width;
        if (block.Kind == MatrixKind.Operator)
        {
            long complexCopies = block.Field == Field.Complex ? 2 * (block.Rows + block.Columns) : 0;
            return ((perColumn + limbs) * block.Columns) + complexCopies;
        }

        if (block.Kind == MatrixKind.Dense)
        {
            long tile = Math.Min(block.Columns, DenseTiles.MostColumns);
            long ofKernels = width switch
            {
                1 => limbs * Math.Max(RealRows(block), tile * VectorGroup.Padding),
                GroupProducts.Width => TermBounds.Room(tile, RealRows(block)) + TermBounds.Room(RealRows(block), tile),
                _ => PackingBuffers.OperandsLength,
            };
            bool isTurned = block.Field == Field.Complex || RealRows(block) <= DenseTiles.MostTurnedRows;
            return (perColumn * tile) + ofKernels + (isTurned ? TurnedChunk(block) : 0);
        }

        long chunk = Math.Min(block.Columns, SparseTiles.MostColumns);
        long generated = block.Kind == MatrixKind.Generated ? chunk * GeneratedColumnDoubles : 0;
        return (perColumn * Math.Min(chunk, SparseTiles.ColumnsInCache(width))) + generated;
    }

    private static long Triangle(TriangleRound round, MatrixShape block)
    {
        bool hasZ = round.Broadcast is not null;
        long lists = block.Rows + (2 * GramPass.ChunkColumns);
        if (block.Kind != MatrixKind.Dense && !hasZ)
            return lists;

        long chunk = Math.Min(block.Columns, GramPass.ChunkColumns);
        long spelledOut = block.Kind == MatrixKind.Dense ? 0 : RealRows(block) * chunk;
        long narrow = block.Rows <= NarrowGram.MostRows ? NarrowGram.Room(block.Rows) : 0;
        long panels = block.Field == Field.Real
            ? Math.Max(narrow, FusedPanels.Room(block.Rows, round.Order, hasZ ? round.Order : 0))
            : (2L * round.Order * BlockSizes.Depth) + PackingBuffers.OperandsLength;
        return lists + spelledOut + panels;
    }

    /// <summary>The copy of a chunk that is stored by rows. A shape does not say whether it is.</summary>
    private static long TurnedChunk(MatrixShape block) =>
        RealRows(block) * Math.Min(block.Columns, DenseTiles.PackedColumns(RealRows(block)));

    private static long RealRows(MatrixShape block) => block.Rows * (int)block.Field;
}

using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// A block's columns cut into strips for one round. A strip is what one thread takes at a time, with a partial result
/// of its own. The cut depends on the size of the work alone, so the bits do not depend on the thread count.
/// Changing a constant here changes the last bits of results.
/// </summary>
internal readonly record struct Strips(long Columns, int Count)
{
    private const int MostStrips = 256;
    private const int FewestColumns = 16;

    /// <summary>What handing a strip to a thread costs, in the time to merge one double.</summary>
    private const int HandOverCost = 8192;

    /// <summary>Beyond this much work for each merge, merging costs nothing that shows.</summary>
    private const int AmpleWorkPerMerge = 256;

    /// <summary>A guess at the entries in an operator's column.</summary>
    private const double OperatorEntries = 64;

    /// <summary>One product of numbers with many digits, in plain ones.</summary>
    private const double DigitWork = 32;

    /// <summary>More strips share the work more evenly, but each costs a partial result to clear and merge.</summary>
    public static Strips For(Round round, MatrixShape shape)
    {
        double entries = shape.Kind == MatrixKind.Operator
            ? OperatorEntries * shape.Columns
            : shape.Entries + shape.Columns;
        double workPerMerge = entries * WorkPerEntry(round, shape) / (round.PartialLength + HandOverCost);

        // The merges grow as the count, and the wait for the last strip as its inverse; a square root balances them.
        double worthwhile = Math.Max(Math.Sqrt(workPerMerge) / 2, workPerMerge / AmpleWorkPerMerge);
        double count = Math.Min(worthwhile, Math.Min(MostStrips, shape.Columns / FewestColumns));
        return new(shape.Columns, 1 << BitOperations.Log2((uint)Math.Max(1, count)));
    }

    /// <summary>A strip's first column, a whole number of registers from the start; after the last, the end.</summary>
    public long Start(int strip) => strip == Count ? Columns : (Columns * strip / Count) & -VectorGroup.Padding;

    /// <summary>Roughly, and in units of a plain product with one vector.</summary>
    private static double WorkPerEntry(Round round, MatrixShape shape) => round switch
    {
        // Each entry meets the others of its column.
        GramRound when shape.Kind != MatrixKind.Dense => (double)shape.Entries / Math.Max(1, shape.Columns),

        // The same, at the speed of GEMM.
        TriangleRound => 1 + (shape.Rows / 16.0),

        // Short runs, each of which waits for memory.
        SketchRound { G.IsSample: true } sample => 8.0 / sample.G.Stride,

        // Eight additions, in whole registers for a dense column and scattered for a sparse one.
        SketchRound { G.IsDense: false } => shape.Kind == MatrixKind.Dense ? 2 : 16,
        SketchRound sketch => ProductWork(sketch.Layout, limbs: 1),
        ProductRound product => ProductWork(product.Layout, product.Limbs),
        RemainderRound remainder => 2 * ProductWork(remainder.Layout, limbs: 3),
        RowSizeRound => DigitWork,
        BigGramRound => DigitWork * shape.Entries / Math.Max(1, shape.Columns),
        BigProductRound big => DigitWork * big.Vectors,
        _ => 1,
    };

    /// <summary>Vectors side by side share registers, and take about a quarter of the time.</summary>
    private static double ProductWork(GroupLayout layout, int limbs) =>
        limbs * layout.Vectors / (layout.Width == 1 ? 1.0 : 4);
}

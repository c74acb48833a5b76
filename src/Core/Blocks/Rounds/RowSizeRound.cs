using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Asks for the size of each row's entries. The operand has a multiplier for each row.</summary>
internal sealed class RowSizeRound(ColumnWeighting weighting, int rows) : Round
{
    public ColumnWeighting Weighting => weighting;

    public int Rows => rows;

    public override long PartialLength => (long)RowSize.Length * rows;

    public static Span<RowSize> Sizes(LongArray<double> result) => result.Cast<RowSize>().Span();

    public override void Merge(LongArray<double> total, LongArray<double> partial)
    {
        for (int i = 0; i < rows; i++)
            Sizes(total)[i].Add(Sizes(partial)[i]);
    }
}

/// <summary>
/// Of the nonzero entries of a row: the largest, the sums of squares and of logarithms, and the count.
/// </summary>
internal record struct RowSize(double Largest, double Squares, double Logarithms, double Count)
{
    public const int Length = 4;

    public void Add(RowSize more)
    {
        Largest = Math.Max(Largest, more.Largest);
        Squares += more.Squares;
        Logarithms += more.Logarithms;
        Count += more.Count;
    }
}

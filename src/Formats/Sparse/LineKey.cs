using Plumb.Data;

namespace Plumb.Formats;

/// <summary>Takes a triplet's line, and its index within the line, from its first word.</summary>
/// <param name="axis">Whether the lines are rows or columns.</param>
/// <param name="firstColumn">The number that the triplets give to the first column.</param>
internal readonly struct LineKey(Axis axis, int firstColumn)
{
    // The row is the word's high half, and the column its low half.
    private readonly int _shift = axis == Axis.Rows ? 32 : 0;

    public Axis Axis => axis;

    public int Line(long word) => (int)((word - firstColumn) >> _shift);

    public int Index(long word) => (int)((word - firstColumn) >> (32 - _shift));
}

using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Asks stored blocks for the lower triangle of A·A*, for the real rows of A, in fixed point with so many digits. The
/// operand has a power of two for each row, which must bring its weighted entries down to a few at most.
/// </summary>
internal sealed class BigGramRound(ColumnWeighting weighting, int realRows, int digits) : Round
{
    /// <summary>The place of each window's first slot. The one after it has the units.</summary>
    public const int Top = 1;

    public ColumnWeighting Weighting => weighting;

    public int RealRows => realRows;

    public int Digits => digits;

    public int WindowLength => Top + digits + DigitWindow.PartialSlots;

    public override long PartialLength => Start(realRows);

    /// <summary>The windows of one row, up to the diagonal.</summary>
    public Span<long> Row(LongArray<double> result, int row) =>
        result.Cast<long>().Span(Start(row), (row + 1) * WindowLength);

    public override void Merge(LongArray<double> total, LongArray<double> partial) =>
        DigitWindow.AddAll(total.Cast<long>(), partial.Cast<long>(), WindowLength);

    private long Start(int row) => row * (row + 1L) / 2 * WindowLength;
}

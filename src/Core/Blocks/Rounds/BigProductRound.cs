using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Asks stored blocks for what a <see cref="ProductRound"/> does, with h and A·r in so many digits. The operand has
/// the multipliers of the vectors as they are read and as they are written, a power of two for each row, and perhaps
/// a balance. The broadcast has h. The partial result has the two squared norms of each vector, and then A·r in fixed
/// point.
/// </summary>
internal sealed class BigProductRound(ProductTerms terms, int realRows, int vectors, int digits, LongOutput output)
    : Round
{
    /// <summary>Before the digits of a number of h stand its exponent, and their count with the margins.</summary>
    private const int NumberHeader = 2;

    /// <summary>
    /// Unless this is 0, the round is about A + Δ to first order, for that sample of a random Δ. The second half of the
    /// vectors are then changes δ of the first half's h. For u = −Δ*·h − A*·δ it gives ‖u‖, and A·u.
    /// </summary>
    public int Perturbation { get; init; }

    public ProductTerms Terms => terms;

    public int RealRows => realRows;

    public int Vectors => vectors;

    public int Digits => digits;

    public LongOutput Output => output;

    /// <summary>The place of each window's first slot. A·r may be as far above 1 as below it.</summary>
    public int Top => digits;

    public int WindowLength => (3 * digits) + DigitWindow.PartialSlots;

    public LongArray<double> LoadMultipliers => Operand.Slice(0, vectors);

    public LongArray<double> StoreMultipliers => Operand.Slice(vectors, vectors);

    public LongArray<double> RowPowers => Operand.Slice(2L * vectors, realRows);

    /// <summary>Multipliers of the rows, with which the columns are to be brought to norm 1; or else empty.</summary>
    public LongArray<double> Balance => Operand.Slice((2L * vectors) + realRows);

    public long HLength => (long)vectors * realRows * NumberLength;

    public override long PartialLength => NormsLength + ForwardLength;

    public override bool WritesOutput => output != LongOutput.None;

    private int NumberLength => NumberHeader + digits + (2 * DigitSpan.Margin);

    private long NormsLength => 2L * vectors;

    private long ForwardLength => Has(ProductTerms.Forward) ? (long)vectors * realRows * WindowLength : 0;

    public static ref double ResidualSquares(LongArray<double> result, int vector) => ref result[2L * vector];

    public static ref double ImageSquares(LongArray<double> result, int vector) => ref result[(2L * vector) + 1];

    public bool Has(ProductTerms any) => (terms & any) != 0;

    public DigitSpan ReadH(int row, int vector)
    {
        Span<double> number = Number(row, vector);
        return new(number.Slice(NumberHeader, (int)number[1]), (int)number[0]);
    }

    public void WriteH(int row, int vector, DigitSpan value)
    {
        Span<double> number = Number(row, vector);
        number[0] = value.Exponent;
        number[1] = value.Padded.Length;
        value.Padded.CopyTo(number[NumberHeader..]);
    }

    /// <summary>The windows of all of A·r.</summary>
    public LongArray<long> Forward(LongArray<double> result) => result.Slice(NormsLength).Cast<long>();

    public Span<long> Forward(LongArray<double> result, int row, int vector) =>
        Forward(result).Span((((long)vector * realRows) + row) * WindowLength, WindowLength);

    public override void Merge(LongArray<double> total, LongArray<double> partial)
    {
        for (long i = 0; i < NormsLength; i++)
            total[i] += partial[i];
        DigitWindow.AddAll(Forward(total), Forward(partial), WindowLength);
    }

    private Span<double> Number(int row, int vector) =>
        Broadcast!.Values.Span((((long)vector * realRows) + row) * NumberLength, NumberLength);
}

using MessagePack;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// Some of the sums in a partial. No sum depends on another, so ranges can be merged in different places with the
/// same bits. By itself, a range has its limbs one after another.
/// </summary>
/// <param name="Start">Where its first limb is in the partial. This and the lengths count doubles.</param>
/// <param name="WindowLength">The slots of one sum in multiprecision, and otherwise 0.</param>
[MessagePackObject]
internal readonly record struct SumRange(
    [property: Key(0)] long Start,
    [property: Key(1)] long Length,
    [property: Key(2)] int Limbs,
    [property: Key(3)] long LimbStride,
    [property: Key(4)] int WindowLength)
{
    /// <summary>The ranges in which so many nodes merge a round's partials. None if these go straight up.</summary>
    public static SumRange[] Cut(Round round, int nodes)
    {
        long bytes = round.PartialLength * sizeof(double);
        if (!Sharing.Pays(bytes, nodes))
            return [];
        long rangeBytes = Sharing.RangeBytes(bytes, nodes);
        return [.. Regions(round).SelectMany(region => region.CutInto(rangeBytes))];
    }

    public Payload CopyFrom(LongArray<double> partial)
    {
        Payload range = new(Length * Limbs * sizeof(double));
        for (int limb = 0; limb < Limbs; limb++)
            Payload.Copy(InPartial(partial, limb), range.Doubles.Slice(limb * Length, Length));
        return range;
    }

    public void CopyTo(LongArray<double> total, Payload range)
    {
        for (int limb = 0; limb < Limbs; limb++)
            Payload.Copy(range.Doubles.Slice(limb * Length, Length), InPartial(total, limb));
    }

    /// <summary>What <see cref="Round.Merge"/> does to this range.</summary>
    public void Merge(Payload total, Payload partial)
    {
        if (WindowLength > 0)
            DigitWindow.AddAll(total.Bytes.Cast<long>(), partial.Bytes.Cast<long>(), WindowLength);
        else
            SumKernel.Add(new(partial.Doubles, Length, Limbs, 1), new(total.Doubles, Length, Limbs, 1), Length);
    }

    /// <summary>The partial as runs of like sums. The other rounds have only a few numbers for each row.</summary>
    private static SumRange[] Regions(Round round) => round switch
    {
        SketchRound or GramRound => [Plain(0, round.PartialLength)],
        BigGramRound big => [Plain(0, round.PartialLength) with { WindowLength = big.WindowLength }],
        ProductRound { Layout: var layout } product when product.Has(ProductTerms.Forward) =>
        [
            Plain(0, layout.LimbLength) with { Limbs = product.Limbs, LimbStride = layout.LimbLength },
            Plain(round.PartialLength - layout.NormsLength, layout.NormsLength),
        ],
        _ => [],
    };

    private static SumRange Plain(long start, long length) => new(start, length, 1, LimbStride: 0, WindowLength: 0);

    private LongArray<double> InPartial(LongArray<double> partial, int limb) =>
        partial.Slice(Start + (limb * LimbStride), Length);

    private IEnumerable<SumRange> CutInto(long rangeBytes)
    {
        // Whole windows, or whole registers.
        long unit = WindowLength > 0 ? WindowLength : VectorGroup.Padding;
        long unitBytes = unit * Limbs * sizeof(double);
        long step = (rangeBytes + unitBytes - 1) / unitBytes * unit;
        for (long at = 0; at < Length; at += step)
            yield return this with { Start = Start + at, Length = Math.Min(step, Length - at) };
    }
}

using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// The step between the two halves of a product, entry by entry. The group t comes in as A*·h, and leaves as what A is
/// to multiply. The group b comes in as the vectors, and leaves as the output. The norms gain Σ r² and then Σ t², in
/// <see cref="NormSlots"/> slots each; slot s belongs to vector s mod Width.
/// </summary>
/// <remarks>
/// The groups t, b and d have one width, and d is read only with a scaling. Of t, two limbs are used at most. The
/// padding enters the norms, so the caller must make it zero. Lengths are checked here, once.
/// </remarks>
internal readonly unsafe struct ResidualStep(
    VectorGroup t,
    VectorGroup b,
    VectorGroup d,
    ScalingMode scaling,
    LongOutput output,
    int rows,
    LongArray<double> norms) : ISumKernel
{
    /// <summary>A single vector spreads over the widest register's slots, whatever the width at hand.</summary>
    public static int NormSlots(int width) => Math.Max(width, VectorGroup.Padding);

    /// <summary>
    /// If it has memory: in two limbs, it takes what rounding leaves of the output; in one, it is a part of b.
    /// </summary>
    public VectorGroup Rests { get; init; }

    public void Run() => SumKernel.Run(this, t.Limbs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TLanes, TSum>()
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
    {
        double* images = t.Pointer(rows);
        double* vectors = b.Pointer(rows);
        double* multipliers = scaling == ScalingMode.None ? null : d.Pointer(rows);
        double* rests = Rests.Width == 0 ? null : Rests.Pointer(rows);
        long length = VectorGroup.Pad((long)rows * t.Width);
        long limbStride = t.LimbStride;
        long slots = NormSlots(t.Width);
        double* sums = norms.Slice(0, 2 * slots).Pointer;

        // Locals stay in registers, where fields would be read again after every store.
        (ScalingMode mode, LongOutput wanted) = (scaling, output);
        for (long slot = 0; slot < slots; slot += TLanes.Count)
        {
            TLanes residualSum = default, imageSum = default;
            for (long i = slot; i < length; i += slots)
            {
                DoubleSum<TLanes> image = new()
                {
                    High = TLanes.Load(images + i),
                    Low = TSum.Limbs > 1 ? TLanes.Load(images + i + limbStride) : default,
                };
                TLanes multiplier = mode == ScalingMode.None ? default : TLanes.Load(multipliers + i);
                if (mode == ScalingMode.Scale)
                    image = DoubleSum<TLanes>.Scale(image, multiplier);
                if (TSum.Limbs == 1 && rests is not null)
                    image.High += TLanes.Load(rests + i);

                // r = b + t, and A is to multiply d·r.
                DoubleSum<TLanes> r = new() { High = TLanes.Load(vectors + i) };
                r = TSum.Limbs > 1 ? DoubleSum<TLanes>.Add(r, image) : new() { High = r.High + image.High };
                DoubleSum<TLanes> next = mode == ScalingMode.None ? r : DoubleSum<TLanes>.Scale(r, multiplier);

                TLanes square = (mode == ScalingMode.Weights ? next.High : r.High) * r.High;
                TLanes roundedImage = image.High + image.Low;
                residualSum += square;
                imageSum = TLanes.Fma(roundedImage, roundedImage, imageSum);

                TLanes.Store(
                    vectors + i,
                    wanted == LongOutput.Squares ? square
                    : wanted == LongOutput.Image ? roundedImage
                    : r.High);
                if (TSum.Limbs > 1 && rests is not null)
                {
                    TLanes ofImage = Exact.SumError(image.High, image.Low, roundedImage);
                    TLanes.Store(rests + i, wanted == LongOutput.Image ? ofImage : r.Low);
                }

                TLanes.Store(images + i, next.High);
                if (TSum.Limbs > 1)
                    TLanes.Store(images + i + limbStride, next.Low);
            }

            TLanes.Store(sums + slot, TLanes.Load(sums + slot) + residualSum);
            TLanes.Store(sums + slots + slot, TLanes.Load(sums + slots + slot) + imageSum);
        }
    }
}

using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>How the long scaling d enters a product.</summary>
internal enum ScalingMode
{
    None,

    /// <summary>The matrix is A·diag(d).</summary>
    Scale,

    /// <summary>Column j of A counts with the weight d[j].</summary>
    Weights,
}

/// <summary>What a product writes for each column of A.</summary>
internal enum LongOutput
{
    None,

    /// <summary>r = b + A*·h.</summary>
    Residual,

    /// <summary>t = A*·h.</summary>
    Image,

    /// <summary>The weighted sum of r² over the vectors.</summary>
    Squares,
}

/// <summary>
/// The step between the two halves of a product, entry by entry. The panel comes in as A*·h, and leaves as what A is to multiply.
/// The buffer b comes in as the vectors and leaves as the output. Norms gains Σ r² and then Σ t², in max(Width, 8) slots each.
/// </summary>
internal readonly unsafe struct ResidualStep(VectorGroup t, VectorGroup b, VectorGroup d, ScalingMode scaling, LongOutput output, int rows, LongArray<double> norms) : ISumKernel
{
    public static int NormSlots(int width) => Math.Max(width, VectorGroup.Padding);

    public void Run() => SumKernel.Run(this, t.Limbs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TLanes, TSum>()
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
    {
        double* images = t.Pointer(rows), vectors = b.Pointer(rows), factors = scaling == ScalingMode.None ? null : d.Pointer(rows);
        long length = VectorGroup.Pad((long)rows * t.Width), plane = t.LimbStride, slots = NormSlots(t.Width);
        double* sums = norms.Slice(0, 2 * slots).Pointer;
        (ScalingMode mode, LongOutput wanted) = (scaling, output);
        for (long slot = 0; slot < slots; slot += TLanes.Count)
        {
            TLanes residualSum = default, imageSum = default;
            for (long i = slot; i < length; i += slots)
            {
                DoubleSum<TLanes> image = new() { High = TLanes.Load(images + i), Low = TSum.Limbs > 1 ? TLanes.Load(images + i + plane) : default };
                TLanes factor = mode == ScalingMode.None ? default : TLanes.Load(factors + i);
                if (mode == ScalingMode.Scale)
                    image = DoubleSum<TLanes>.Scale(image, factor);
                DoubleSum<TLanes> r = new() { High = TLanes.Load(vectors + i) };
                r = TSum.Limbs > 1 ? DoubleSum<TLanes>.Add(r, image) : new() { High = r.High + image.High };
                DoubleSum<TLanes> next = mode == ScalingMode.None ? r : DoubleSum<TLanes>.Scale(r, factor);
                TLanes square = (mode == ScalingMode.Weights ? next.High : r.High) * r.High, rounded = image.High + image.Low;
                residualSum += square;
                imageSum = TLanes.Fma(rounded, rounded, imageSum);
                TLanes.Store(vectors + i, wanted == LongOutput.Squares ? square : wanted == LongOutput.Image ? rounded : r.High);
                TLanes.Store(images + i, next.High);
                if (TSum.Limbs > 1)
                    TLanes.Store(images + i + plane, next.Low);
            }

            TLanes.Store(sums + slot, TLanes.Load(sums + slot) + residualSum);
            TLanes.Store(sums + slots + slot, TLanes.Load(sums + slots + slot) + imageSum);
        }
    }
}

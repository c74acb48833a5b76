using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>Memory to fetch while a kernel computes: from Start on, BytesPerEntry for each entry that it multiplies.</summary>
internal readonly record struct Lookahead(nint Start, int BytesPerEntry)
{
    /// <summary>A prefetch never faults, so nothing need lie there.</summary>
    public static unsafe Lookahead After(LongArray<double> values, int bytesPerEntry) => new((nint)(values.Pointer + values.Length), bytesPerEntry);
}

/// <summary>A dense real tile times one vector, in any precision. Four columns go together, so that each load of the vector serves four.</summary>
internal static unsafe class DenseProducts
{
    /// <summary>y += A·x. The tile's own sum is formed first, which keeps the error of a long sum small.</summary>
    public static void Multiply(MatrixView<double> a, VectorGroup x, VectorGroup y, ScratchBuffer scratch, Lookahead ahead)
    {
        VectorGroup local = scratch.TakeGroup(a.Rows, y.Limbs, 1);
        local.Clear(a.Rows);
        SumKernel.Run(new Combination(a, x.Pointer(a.Columns), x.LimbStride, local.Pointer(a.Rows), local.LimbStride, ahead), y.Limbs);
        SumKernel.Add(local, y, a.Rows);
    }

    /// <summary>y += Aᵀ·x.</summary>
    public static void MultiplyTransposed(MatrixView<double> a, VectorGroup x, VectorGroup y, ScratchBuffer scratch, Lookahead ahead)
    {
        long lanes = VectorGroup.Pad(a.Columns) * VectorGroup.Padding;
        VectorGroup local = scratch.TakeGroup(lanes, y.Limbs, 1);
        SumKernel.Run(new Dots(a, x.Pointer(a.Rows), x.LimbStride, local.Pointer(lanes), local.LimbStride, ahead), y.Limbs);
        SumKernel.Run(new Fold(local.Pointer(lanes), local.LimbStride, a.Columns), y.Limbs);
        SumKernel.Add(local, y, a.Columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* Prefetch(byte* next, nint step)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(next);
            Sse.Prefetch1(next + step);
            Sse.Prefetch1(next + (2 * step));
            Sse.Prefetch1(next + (3 * step));
        }

        return next + (4 * step);
    }

    /// <summary>Only a column's last, partial register is masked: masking them all halves the speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load<TLanes>(double* a0, double* a1, double* a2, double* a3, bool isWhole, TLanes tail, out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (isWhole)
            (v0, v1, v2, v3) = (TLanes.Load(a0), TLanes.Load(a1), TLanes.Load(a2), TLanes.Load(a3));
        else
            (v0, v1, v2, v3) = (TLanes.LoadMasked(a0, tail), TLanes.LoadMasked(a1, tail), TLanes.LoadMasked(a2, tail), TLanes.LoadMasked(a3, tail));
    }

    private readonly struct Combination(MatrixView<double> a, double* x, long xPlane, double* y, long yPlane, Lookahead ahead) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows, whole = rows & -TLanes.Count, step = ahead.BytesPerEntry * TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            byte* next = (byte*)ahead.Start;
            long plane = yPlane, low = TSum.Limbs > 1 ? xPlane : 0;
            for (int j = 0, end = a.Columns - 1; j <= end; j += 4)
            {
                // Past the last column, it is taken again and multiplied by zero.
                double* a0 = a.Pointer + (j * a.Stride), a1 = j + 1 <= end ? a0 + a.Stride : a0;
                double* a2 = j + 2 <= end ? a1 + a.Stride : a0, a3 = j + 3 <= end ? a2 + a.Stride : a0;
                TLanes h0 = TLanes.Broadcast(x[j]), l0 = TLanes.Broadcast(x[j + low]);
                TLanes h1 = TLanes.Broadcast(j + 1 <= end ? x[j + 1] : 0), l1 = TLanes.Broadcast(j + 1 <= end ? x[j + 1 + low] : 0);
                TLanes h2 = TLanes.Broadcast(j + 2 <= end ? x[j + 2] : 0), l2 = TLanes.Broadcast(j + 2 <= end ? x[j + 2 + low] : 0);
                TLanes h3 = TLanes.Broadcast(j + 3 <= end ? x[j + 3] : 0), l3 = TLanes.Broadcast(j + 3 <= end ? x[j + 3 + low] : 0);
                double* target = y;
                for (nint i = 0; i < rows; i += TLanes.Count)
                {
                    Load(a0 + i, a1 + i, a2 + i, a3 + i, i < whole, tail, out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3);
                    next = Prefetch(next, step);
                    TSum sum = TSum.Load(target + i, plane);
                    sum = TSum.AddProduct(sum, v0, h0, l0);
                    sum = TSum.AddProduct(sum, v1, h1, l1);
                    sum = TSum.AddProduct(sum, v2, h2, l2);
                    sum = TSum.AddProduct(sum, v3, h3, l3);
                    TSum.Store(target + i, plane, sum);
                }
            }
        }
    }

    /// <summary>Leaves a register of partial sums for each column.</summary>
    private readonly struct Dots(MatrixView<double> a, double* x, long xPlane, double* sums, long plane, Lookahead ahead) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows, whole = rows & -TLanes.Count, step = ahead.BytesPerEntry * TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            byte* next = (byte*)ahead.Start;
            double* highs = x, lows = TSum.Limbs > 1 ? x + xPlane : x;
            for (int j = 0, end = a.Columns - 1; j <= end; j += 4)
            {
                double* a0 = a.Pointer + (j * a.Stride), a1 = j + 1 <= end ? a0 + a.Stride : a0;
                double* a2 = j + 2 <= end ? a1 + a.Stride : a0, a3 = j + 3 <= end ? a2 + a.Stride : a0;
                TSum s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint i = 0; i < rows; i += TLanes.Count)
                {
                    Load(a0 + i, a1 + i, a2 + i, a3 + i, i < whole, tail, out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3);
                    TLanes high = TLanes.Load(highs + i), low = TLanes.Load(lows + i);
                    next = Prefetch(next, step);
                    s0 = TSum.AddProduct(s0, v0, high, low);
                    s1 = TSum.AddProduct(s1, v1, high, low);
                    s2 = TSum.AddProduct(s2, v2, high, low);
                    s3 = TSum.AddProduct(s3, v3, high, low);
                }

                TSum.Store(sums + (j * TLanes.Count), plane, s0);
                TSum.Store(sums + ((j + 1) * TLanes.Count), plane, s1);
                TSum.Store(sums + ((j + 2) * TLanes.Count), plane, s2);
                TSum.Store(sums + ((j + 3) * TLanes.Count), plane, s3);
            }
        }
    }

    /// <summary>Adds neighbours until each column's register has become one number, without ever summing across a register.</summary>
    private readonly struct Fold(double* sums, long plane, int columns) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            long padded = VectorGroup.Pad(columns);
            for (long j = columns; j < padded; j++)
                TSum.Store(sums + (j * TLanes.Count), plane, default);
            double* pair = stackalloc double[6 * VectorGroup.Padding];
            for (long length = padded * TLanes.Count / 2; length >= padded; length /= 2)
            {
                for (long i = 0; i < length; i += TLanes.Count)
                {
                    for (int p = 0; p < TSum.Limbs; p++)
                    {
                        TLanes left = TLanes.Load(sums + (p * plane) + (2 * i)), right = TLanes.Load(sums + (p * plane) + (2 * i) + TLanes.Count);
                        TLanes.Store(pair + (2 * p * TLanes.Count), TLanes.Evens(left, right));
                        TLanes.Store(pair + (((2 * p) + 1) * TLanes.Count), TLanes.Odds(left, right));
                    }

                    TSum.Store(sums + i, plane, TSum.Add(TSum.Load(pair, 2 * TLanes.Count), TSum.Load(pair + TLanes.Count, 2 * TLanes.Count)));
                }
            }
        }
    }
}

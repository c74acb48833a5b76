using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// A dense real tile times one vector, in the precision of y. Four columns go together, so that each load of the
/// vector serves four.
/// </summary>
/// <remarks>
/// A has any stride and alignment, and nothing outside it is read. The groups x and y have width 1, and are read and
/// written in whole registers, so their padding must be finite. If y has several limbs, x must have two, and a third
/// is ignored. The public methods check the groups' lengths; the rest, and keeping A alive, is the caller's duty.
/// </remarks>
internal static unsafe class DenseProducts
{
    /// <summary>y += A·x. The tile's own sum is formed first, which keeps the error of a long sum small.</summary>
    public static void Multiply(
        MatrixView<double> a, VectorGroup x, VectorGroup y, ScratchBuffer scratch, Lookahead ahead)
    {
        VectorGroup sums = scratch.TakeGroup(a.Rows, y.Limbs, 1);
        sums.Clear(a.Rows);
        Combination kernel = new(a, x.Pointer(a.Columns), x.LimbStride, sums.Pointer(a.Rows), sums.LimbStride, ahead);
        SumKernel.Run(kernel, y.Limbs);
        SumKernel.Add(sums, y, a.Rows);
    }

    /// <summary>y += Aᵀ·x.</summary>
    public static void MultiplyTransposed(
        MatrixView<double> a, VectorGroup x, VectorGroup y, ScratchBuffer scratch, Lookahead ahead)
    {
        // Room for the widest register for each column.
        long length = VectorGroup.Pad(a.Columns) * VectorGroup.Padding;
        VectorGroup sums = scratch.TakeGroup(length, y.Limbs, 1);
        Dots dots = new(a, x.Pointer(a.Rows), x.LimbStride, sums.Pointer(length), sums.LimbStride, ahead);
        SumKernel.Run(dots, y.Limbs);
        SumKernel.Run(new Fold(sums.Pointer(length), sums.LimbStride, a.Columns), y.Limbs);
        SumKernel.Add(sums, y, a.Columns);
    }

    /// <summary>Only a column's last, partial register is masked: masking them all halves the speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load<TLanes>(
        double* a0, double* a1, double* a2, double* a3, bool isWhole, TLanes tail,
        out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (isWhole)
        {
            (v0, v1, v2, v3) = (TLanes.Load(a0), TLanes.Load(a1), TLanes.Load(a2), TLanes.Load(a3));
        }
        else
        {
            (v0, v1, v2, v3) = (
                TLanes.LoadMasked(a0, tail),
                TLanes.LoadMasked(a1, tail),
                TLanes.LoadMasked(a2, tail),
                TLanes.LoadMasked(a3, tail));
        }
    }

    /// <summary>y += A·x. Each entry of y takes its terms in the order of the columns.</summary>
    private readonly struct Combination(
        MatrixView<double> a, double* x, long xLimbStride, double* y, long yLimbStride, Lookahead ahead) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows;
            nint whole = rows & -TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            Lookahead.Cursor next = new(ahead, TLanes.Count);
            long limbStride = yLimbStride;
            long toLow = TSum.Limbs > 1 ? xLimbStride : 0;
            for (int j = 0, last = a.Columns - 1; j <= last; j += 4)
            {
                // Past the last column, the first of the four is taken again and multiplied by zero.
                double* a0 = a.Pointer + (j * a.Stride);
                double* a1 = j + 1 <= last ? a0 + a.Stride : a0;
                double* a2 = j + 2 <= last ? a1 + a.Stride : a0;
                double* a3 = j + 3 <= last ? a2 + a.Stride : a0;
                TLanes high0 = TLanes.Broadcast(x[j]);
                TLanes low0 = TLanes.Broadcast(x[j + toLow]);
                TLanes high1 = TLanes.Broadcast(j + 1 <= last ? x[j + 1] : 0);
                TLanes low1 = TLanes.Broadcast(j + 1 <= last ? x[j + 1 + toLow] : 0);
                TLanes high2 = TLanes.Broadcast(j + 2 <= last ? x[j + 2] : 0);
                TLanes low2 = TLanes.Broadcast(j + 2 <= last ? x[j + 2 + toLow] : 0);
                TLanes high3 = TLanes.Broadcast(j + 3 <= last ? x[j + 3] : 0);
                TLanes low3 = TLanes.Broadcast(j + 3 <= last ? x[j + 3 + toLow] : 0);
                double* target = y;
                next.StartColumns(ahead, j);
                for (nint i = 0; i < rows; i += TLanes.Count)
                {
                    Load(
                        a0 + i, a1 + i, a2 + i, a3 + i, i < whole, tail,
                        out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3);
                    next.Advance();
                    TSum sum = TSum.Load(target + i, limbStride);
                    sum = TSum.AddProduct(sum, v0, high0, low0);
                    sum = TSum.AddProduct(sum, v1, high1, low1);
                    sum = TSum.AddProduct(sum, v2, high2, low2);
                    sum = TSum.AddProduct(sum, v3, high3, low3);
                    TSum.Store(target + i, limbStride, sum);
                }
            }
        }
    }

    /// <summary>
    /// Leaves, for each column of A, a register whose lanes add up to its dot product with x.
    /// It writes four at a time, so up to three registers of noise follow the last.
    /// </summary>
    private readonly struct Dots(
        MatrixView<double> a, double* x, long xLimbStride, double* sums, long limbStride, Lookahead ahead) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows;
            nint whole = rows & -TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            Lookahead.Cursor next = new(ahead, TLanes.Count);
            double* highs = x;
            double* lows = TSum.Limbs > 1 ? x + xLimbStride : x;
            for (int j = 0, last = a.Columns - 1; j <= last; j += 4)
            {
                double* a0 = a.Pointer + (j * a.Stride);
                double* a1 = j + 1 <= last ? a0 + a.Stride : a0;
                double* a2 = j + 2 <= last ? a1 + a.Stride : a0;
                double* a3 = j + 3 <= last ? a2 + a.Stride : a0;
                TSum s0 = default, s1 = default, s2 = default, s3 = default;
                next.StartColumns(ahead, j);
                for (nint i = 0; i < rows; i += TLanes.Count)
                {
                    Load(
                        a0 + i, a1 + i, a2 + i, a3 + i, i < whole, tail,
                        out TLanes v0, out TLanes v1, out TLanes v2, out TLanes v3);
                    TLanes high = TLanes.Load(highs + i);
                    TLanes low = TLanes.Load(lows + i);
                    next.Advance();
                    s0 = TSum.AddProduct(s0, v0, high, low);
                    s1 = TSum.AddProduct(s1, v1, high, low);
                    s2 = TSum.AddProduct(s2, v2, high, low);
                    s3 = TSum.AddProduct(s3, v3, high, low);
                }

                TSum.Store(sums + (j * TLanes.Count), limbStride, s0);
                TSum.Store(sums + ((j + 1) * TLanes.Count), limbStride, s1);
                TSum.Store(sums + ((j + 2) * TLanes.Count), limbStride, s2);
                TSum.Store(sums + ((j + 3) * TLanes.Count), limbStride, s3);
            }
        }
    }

    /// <summary>
    /// Turns what <see cref="Dots"/> left into one number for each column, in place, with zeros for padding.
    /// It adds neighbours again and again, and so never has to sum across a register.
    /// </summary>
    private readonly struct Fold(double* sums, long limbStride, int columns) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            long padded = VectorGroup.Pad(columns);
            for (long j = columns; j < padded; j++)
                TSum.Store(sums + (j * TLanes.Count), limbStride, default);

            double* start = sums;
            long toNext = limbStride;
            for (long length = padded * TLanes.Count / 2; length >= padded; length /= 2)
            {
                for (long i = 0; i < length; i += TLanes.Count)
                {
                    double* pair = start + (2 * i);
                    TSum evens = TSum.LoadEveryOther(pair, toNext, odd: false);
                    TSum odds = TSum.LoadEveryOther(pair, toNext, odd: true);
                    TSum.Store(start + i, toNext, TSum.Add(evens, odds));
                }
            }
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// A sparse tile times a group of vectors, in the precision of y. The lanes run across the vectors, up to four
/// registers at a time, so each sum takes its terms in the order stored and has the same bits at every vector width.
/// </summary>
/// <remarks>
/// The groups x and y have one width. If y has several limbs, x must have two, and a third is ignored. The public
/// methods check the groups' lengths; the rest, and keeping A alive, is the caller's duty.
/// </remarks>
internal static unsafe class SparseProducts
{
    /// <summary>A choice made when a loop is compiled, so that tests on it cost nothing.</summary>
    private interface IUnroll
    {
        static abstract bool Four { get; }
    }

    /// <summary>y += A·x.</summary>
    public static void Multiply(SparseColumns a, VectorGroup x, VectorGroup y)
    {
        double* source = x.Pointer(a.Count);
        double* target = y.Pointer(a.Rows);
        Run(new Kernel(a, source, x.LimbStride, target, y.LimbStride, y.Width, transposed: false), y);
    }

    /// <summary>y += Aᵀ·x.</summary>
    public static void MultiplyTransposed(SparseColumns a, VectorGroup x, VectorGroup y)
    {
        double* source = x.Pointer(a.Rows);
        double* target = y.Pointer(a.Count);
        Run(new Kernel(a, source, x.LimbStride, target, y.LimbStride, y.Width, transposed: true), y);
    }

    private static void Run(Kernel kernel, VectorGroup y)
    {
        if (y.Width == 1)
            SumKernel.Run<Kernel, Lanes64>(kernel, y.Limbs);
        else
            SumKernel.Run(kernel, y.Limbs);
    }

    private readonly struct OneRegister : IUnroll
    {
        public static bool Four => false;
    }

    private readonly struct FourRegisters : IUnroll
    {
        public static bool Four => true;
    }

    private readonly struct Kernel(
        SparseColumns a, double* x, long xLimbStride, double* y, long yLimbStride, int width, bool transposed)
        : ISumKernel
    {
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            // A sum of several limbs has enough independent work in one register.
            if (TSum.Limbs == 1 && width % (4 * TLanes.Count) == 0)
            {
                for (int v = 0; v < width; v += 4 * TLanes.Count)
                    Run<TLanes, PlainSum<TLanes>, FourRegisters>(x + v, y + v);
            }
            else
            {
                for (int v = 0; v < width; v += TLanes.Count)
                    Run<TLanes, TSum, OneRegister>(x + v, y + v);
            }
        }

        /// <summary>The real row of the p-th stored double.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static long Row<T>(int* indices, long p) =>
            Scalar.IsComplex<T>() ? (2L * indices[p >> 1]) + (p & 1) : indices[p];

        private void Run<TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            if (transposed && a.Components == 1)
                Gather<double, TLanes, TSum, TUnroll>(source, target);
            else if (transposed)
                Gather<Complex, TLanes, TSum, TUnroll>(source, target);
            else if (a.Components == 1)
                Scatter<double, TLanes, TSum, TUnroll>(source, target);
            else
                Scatter<Complex, TLanes, TSum, TUnroll>(source, target);
        }

        /// <summary>Row j of the target gains the rows of the source that column j names.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Gather<T, TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            long* starts = a.Starts.Pointer;
            long* lastStart = starts + a.Count;
            int* indices = a.Indices.Pointer;
            double* values = a.Values.Pointer;
            long stride = TLanes.Count == 1 ? 1 : width;
            long toLow = TSum.Limbs > 1 ? xLimbStride : 0;
            long limbStride = yLimbStride;
            for (long p = *starts * Scalar.Components<T>(); starts < lastStart; target += stride)
            {
                TSum s0 = TSum.Load(target, limbStride);
                TSum s1 = default, s2 = default, s3 = default;
                if (TUnroll.Four)
                {
                    (s1, s2, s3) = (
                        TSum.Load(target + TLanes.Count, limbStride),
                        TSum.Load(target + (2 * TLanes.Count), limbStride),
                        TSum.Load(target + (3 * TLanes.Count), limbStride));
                }

                starts++;
                for (long end = *starts * Scalar.Components<T>(); p < end; p++)
                {
                    double* row = source + (Row<T>(indices, p) * stride);
                    TLanes entry = TLanes.Broadcast(values[p]);
                    s0 = TSum.AddProduct(
                        s0, entry, TLanes.Load(row), TSum.Limbs > 1 ? TLanes.Load(row + toLow) : default);
                    if (TUnroll.Four)
                    {
                        s1 = TSum.AddProduct(s1, entry, TLanes.Load(row + TLanes.Count), default);
                        s2 = TSum.AddProduct(s2, entry, TLanes.Load(row + (2 * TLanes.Count)), default);
                        s3 = TSum.AddProduct(s3, entry, TLanes.Load(row + (3 * TLanes.Count)), default);
                    }
                }

                TSum.Store(target, limbStride, s0);
                if (TUnroll.Four)
                {
                    TSum.Store(target + TLanes.Count, limbStride, s1);
                    TSum.Store(target + (2 * TLanes.Count), limbStride, s2);
                    TSum.Store(target + (3 * TLanes.Count), limbStride, s3);
                }
            }
        }

        /// <summary>The rows of the target that column j names gain row j of the source.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Scatter<T, TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            long* starts = a.Starts.Pointer;
            long* lastStart = starts + a.Count;
            int* indices = a.Indices.Pointer;
            double* values = a.Values.Pointer;
            long stride = TLanes.Count == 1 ? 1 : width;
            long limbStride = yLimbStride;
            for (long p = *starts * Scalar.Components<T>(); starts < lastStart; source += stride)
            {
                TLanes x0 = TLanes.Load(source);
                TLanes low = TSum.Limbs > 1 ? TLanes.Load(source + xLimbStride) : default;
                TLanes x1 = default, x2 = default, x3 = default;
                if (TUnroll.Four)
                {
                    (x1, x2, x3) = (
                        TLanes.Load(source + TLanes.Count),
                        TLanes.Load(source + (2 * TLanes.Count)),
                        TLanes.Load(source + (3 * TLanes.Count)));
                }

                starts++;
                for (long end = *starts * Scalar.Components<T>(); p < end; p++)
                {
                    double* row = target + (Row<T>(indices, p) * stride);
                    TLanes entry = TLanes.Broadcast(values[p]);
                    TSum.Store(row, limbStride, TSum.AddProduct(TSum.Load(row, limbStride), entry, x0, low));
                    if (TUnroll.Four)
                    {
                        TSum.Store(
                            row + TLanes.Count,
                            limbStride,
                            TSum.AddProduct(TSum.Load(row + TLanes.Count, limbStride), entry, x1, default));
                        TSum.Store(
                            row + (2 * TLanes.Count),
                            limbStride,
                            TSum.AddProduct(TSum.Load(row + (2 * TLanes.Count), limbStride), entry, x2, default));
                        TSum.Store(
                            row + (3 * TLanes.Count),
                            limbStride,
                            TSum.AddProduct(TSum.Load(row + (3 * TLanes.Count), limbStride), entry, x3, default));
                    }
                }
            }
        }
    }
}

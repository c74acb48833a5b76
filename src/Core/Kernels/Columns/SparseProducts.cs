using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>A sparse tile times a panel of vectors, in any precision. The lanes run across the vectors, up to four registers at a time.</summary>
internal static unsafe class SparseProducts
{
    private interface IUnroll
    {
        static abstract bool Four { get; }
    }

    /// <summary>y += A·x.</summary>
    public static void Multiply(SparseColumns a, VectorGroup x, VectorGroup y) =>
        Run(new Product(a, x.Pointer(a.Count), x.LimbStride, y.Pointer(a.Rows), y.LimbStride, y.Width, transposed: false), y);

    /// <summary>y += Aᵀ·x.</summary>
    public static void MultiplyTransposed(SparseColumns a, VectorGroup x, VectorGroup y) =>
        Run(new Product(a, x.Pointer(a.Rows), x.LimbStride, y.Pointer(a.Count), y.LimbStride, y.Width, transposed: true), y);

    private static void Run(Product product, VectorGroup y)
    {
        if (y.Width == 1)
            SumKernel.Run<Product, Lanes64>(product, y.Limbs);
        else
            SumKernel.Run(product, y.Limbs);
    }

    private readonly struct OneRegister : IUnroll
    {
        public static bool Four => false;
    }

    private readonly struct FourRegisters : IUnroll
    {
        public static bool Four => true;
    }

    private readonly struct Product(SparseColumns a, double* x, long xPlane, double* y, long yPlane, int width, bool transposed) : ISumKernel
    {
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            // An extended sum has enough independent work in one register.
            bool four = TSum.Limbs == 1 && width % (4 * TLanes.Count) == 0;
            for (int v = 0; v < width; v += four ? 4 * TLanes.Count : TLanes.Count)
            {
                if (four)
                    Run<TLanes, PlainSum<TLanes>, FourRegisters>(x + v, y + v);
                else
                    Run<TLanes, TSum, OneRegister>(x + v, y + v);
            }
        }

        private void Run<TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            if (transposed && a.Parts == 1)
                Gather<double, TLanes, TSum, TUnroll>(source, target);
            else if (transposed)
                Gather<Complex, TLanes, TSum, TUnroll>(source, target);
            else if (a.Parts == 1)
                Scatter<double, TLanes, TSum, TUnroll>(source, target);
            else
                Scatter<Complex, TLanes, TSum, TUnroll>(source, target);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Gather<T, TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            long* starts = a.Starts.Pointer, lastStart = starts + a.Count;
            int* indices = a.Indices.Pointer;
            double* values = a.Values.Pointer;
            long stride = TLanes.Count == 1 ? 1 : width, low = TSum.Limbs > 1 ? xPlane : 0, plane = yPlane;
            for (long p = *starts * Scalar.Components<T>(); starts < lastStart; target += stride)
            {
                TSum s0 = TSum.Load(target, plane), s1 = default, s2 = default, s3 = default;
                if (TUnroll.Four)
                    (s1, s2, s3) = (TSum.Load(target + TLanes.Count, plane), TSum.Load(target + (2 * TLanes.Count), plane), TSum.Load(target + (3 * TLanes.Count), plane));
                for (long end = *++starts * Scalar.Components<T>(); p < end; p++)
                {
                    double* row = source + (Row<T>(indices, p) * stride);
                    TLanes entry = TLanes.Broadcast(values[p]);
                    s0 = TSum.AddProduct(s0, entry, TLanes.Load(row), TSum.Limbs > 1 ? TLanes.Load(row + low) : default);
                    if (TUnroll.Four)
                    {
                        s1 = TSum.AddProduct(s1, entry, TLanes.Load(row + TLanes.Count), default);
                        s2 = TSum.AddProduct(s2, entry, TLanes.Load(row + (2 * TLanes.Count)), default);
                        s3 = TSum.AddProduct(s3, entry, TLanes.Load(row + (3 * TLanes.Count)), default);
                    }
                }

                TSum.Store(target, plane, s0);
                if (TUnroll.Four)
                {
                    TSum.Store(target + TLanes.Count, plane, s1);
                    TSum.Store(target + (2 * TLanes.Count), plane, s2);
                    TSum.Store(target + (3 * TLanes.Count), plane, s3);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Scatter<T, TLanes, TSum, TUnroll>(double* source, double* target)
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
            where TUnroll : struct, IUnroll
        {
            long* starts = a.Starts.Pointer, lastStart = starts + a.Count;
            int* indices = a.Indices.Pointer;
            double* values = a.Values.Pointer;
            long stride = TLanes.Count == 1 ? 1 : width, plane = yPlane;
            for (long p = *starts * Scalar.Components<T>(); starts < lastStart; source += stride)
            {
                TLanes x0 = TLanes.Load(source), low = TSum.Limbs > 1 ? TLanes.Load(source + xPlane) : default, x1 = default, x2 = default, x3 = default;
                if (TUnroll.Four)
                    (x1, x2, x3) = (TLanes.Load(source + TLanes.Count), TLanes.Load(source + (2 * TLanes.Count)), TLanes.Load(source + (3 * TLanes.Count)));
                for (long end = *++starts * Scalar.Components<T>(); p < end; p++)
                {
                    double* row = target + (Row<T>(indices, p) * stride);
                    TLanes entry = TLanes.Broadcast(values[p]);
                    TSum.Store(row, plane, TSum.AddProduct(TSum.Load(row, plane), entry, x0, low));
                    if (TUnroll.Four)
                    {
                        TSum.Store(row + TLanes.Count, plane, TSum.AddProduct(TSum.Load(row + TLanes.Count, plane), entry, x1, default));
                        TSum.Store(row + (2 * TLanes.Count), plane, TSum.AddProduct(TSum.Load(row + (2 * TLanes.Count), plane), entry, x2, default));
                        TSum.Store(row + (3 * TLanes.Count), plane, TSum.AddProduct(TSum.Load(row + (3 * TLanes.Count), plane), entry, x3, default));
                    }
                }
            }
        }

        /// <summary>The real row of the p-th stored double.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static long Row<T>(int* indices, long p) => Scalar.IsComplex<T>() ? (2L * indices[p >> 1]) + (p & 1) : indices[p];
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>A matrix times a few vectors. The matrix is read once, in place, four columns at a time.</summary>
/// <remarks>
/// It takes a product that <see cref="Product.IsThin"/>, so the columns of A, B and C are all contiguous. They need
/// no alignment or padding: what is left after the last whole register goes through a plain loop.
/// </remarks>
internal static unsafe class ThinProduct
{
    /// <summary>Four columns of this height are still cached when the next vector needs them.</summary>
    private const int BandRows = 2048;

    /// <summary>
    /// Computes rows [top, bottom) of C. The plain loop rounds differently, so top must be a multiple of the widest
    /// register for a row to have the same bits in any share.
    /// </summary>
    public static void Run(in Product product, int top, int bottom)
    {
        if (product.Components == 1)
            Run<double>(product, top, bottom);
        else
            Run<Complex>(product, top, bottom);
    }

    private static void Run<T>(in Product product, int top, int bottom)
        where T : unmanaged, INumberBase<T>
    {
        if (product.Overwrite)
        {
            for (int j = 0; j < product.Columns; j++)
                new Span<T>(product.At(top, j), bottom - top).Clear();
        }

        if (Simd.Bits == 512)
            Run<T, Lanes512>(product, top, bottom);
        else if (Simd.Bits == 256)
            Run<T, Lanes256>(product, top, bottom);
        else
            Run<T, Lanes128>(product, top, bottom);
    }

    private static void Run<T, TLanes>(in Product product, int top, int bottom)
        where T : unmanaged, INumberBase<T>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (product.Left.Conjugate)
        {
            AddDots<T, TLanes>(product, top, bottom);
            return;
        }

        for (int i = top; i < bottom; i += BandRows)
            AddColumns<T, TLanes>(product, i, Math.Min(BandRows, bottom - i));
    }

    /// <summary>C += α·A·B. Past A's last column, the first of the four is taken again, times zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddColumns<T, TLanes>(in Product product, int top, int rows)
        where T : unmanaged, INumberBase<T>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        nint length = rows * Scalar.Components<T>();
        nint step = (nint)product.Left.DepthStep;
        for (int p = 0; p < product.Depth; p += 4)
        {
            int remaining = product.Depth - p;
            double* a0 = product.Left.At(top, p);
            double* a1 = remaining > 1 ? a0 + step : a0;
            double* a2 = remaining > 2 ? a1 + step : a0;
            double* a3 = remaining > 3 ? a2 + step : a0;
            for (int j = 0; j < product.Columns; j++)
            {
                T* b = (T*)product.Right.At(j, p);
                T b0 = Scalar.Scale(b[0], product.Alpha);
                T b1 = remaining > 1 ? Scalar.Scale(b[1], product.Alpha) : default;
                T b2 = remaining > 2 ? Scalar.Scale(b[2], product.Alpha) : default;
                T b3 = remaining > 3 ? Scalar.Scale(b[3], product.Alpha) : default;
                TLanes x0 = TLanes.Broadcast(Scalar.Real(b0));
                TLanes x1 = TLanes.Broadcast(Scalar.Real(b1));
                TLanes x2 = TLanes.Broadcast(Scalar.Real(b2));
                TLanes x3 = TLanes.Broadcast(Scalar.Real(b3));
                double* c = product.At(top, j);
                nint i = 0;
                for (; i + TLanes.Count <= length; i += TLanes.Count)
                {
                    TLanes v0 = TLanes.Load(a0 + i);
                    TLanes v1 = TLanes.Load(a1 + i);
                    TLanes v2 = TLanes.Load(a2 + i);
                    TLanes v3 = TLanes.Load(a3 + i);
                    TLanes sum = TLanes.Fma(v3, x3, TLanes.Fma(v2, x2, TLanes.Fma(v1, x1, v0 * x0)));
                    if (typeof(T) == typeof(Complex))
                    {
                        // The same sum with the imaginary parts of B, times i.
                        sum += ComplexLanes.TimesI(
                            TLanes.Fma(v3, Imaginary<T, TLanes>(b3),
                                TLanes.Fma(v2, Imaginary<T, TLanes>(b2),
                                    TLanes.Fma(v1, Imaginary<T, TLanes>(b1),
                                        v0 * Imaginary<T, TLanes>(b0)))));
                    }

                    TLanes.Store(c + i, TLanes.Load(c + i) + sum);
                }

                for (; i < length; i += Scalar.Components<T>())
                {
                    *(T*)(c + i) += (*(T*)(a0 + i) * b0)
                        + (*(T*)(a1 + i) * b1)
                        + (*(T*)(a2 + i) * b2)
                        + (*(T*)(a3 + i) * b3);
                }
            }
        }
    }

    /// <summary>C += α·A*·B. Past A's last column, the first of the four is taken again, and its sum dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddDots<T, TLanes>(in Product product, int top, int bottom)
        where T : unmanaged, INumberBase<T>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        nint length = (nint)product.Depth * Scalar.Components<T>();
        nint step = (nint)product.Left.LineStep;
        for (int i = top; i < bottom; i += 4)
        {
            int remaining = bottom - i;
            double* a0 = product.Left.At(i, 0);
            double* a1 = remaining > 1 ? a0 + step : a0;
            double* a2 = remaining > 2 ? a1 + step : a0;
            double* a3 = remaining > 3 ? a2 + step : a0;
            for (int j = 0; j < product.Columns; j++)
            {
                double* b = product.Right.At(j, 0);
                Dot<T, TLanes> d0 = default, d1 = default, d2 = default, d3 = default;
                nint p = 0;
                for (; p + TLanes.Count <= length; p += TLanes.Count)
                {
                    TLanes x = TLanes.Load(b + p);
                    TLanes turned = typeof(T) == typeof(Complex) ? ComplexLanes.TimesI(x) : default;
                    d0.Add(TLanes.Load(a0 + p), x, turned);
                    d1.Add(TLanes.Load(a1 + p), x, turned);
                    d2.Add(TLanes.Load(a2 + p), x, turned);
                    d3.Add(TLanes.Load(a3 + p), x, turned);
                }

                T s0 = d0.Total(), s1 = d1.Total(), s2 = d2.Total(), s3 = d3.Total();
                for (; p < length; p += Scalar.Components<T>())
                {
                    T x = *(T*)(b + p);
                    s0 += Scalar.Conjugate(*(T*)(a0 + p)) * x;
                    s1 += Scalar.Conjugate(*(T*)(a1 + p)) * x;
                    s2 += Scalar.Conjugate(*(T*)(a2 + p)) * x;
                    s3 += Scalar.Conjugate(*(T*)(a3 + p)) * x;
                }

                // The sums move up through s0, since registers cannot be indexed.
                T* c = (T*)product.At(i, j);
                for (int q = 0; q < Math.Min(4, remaining); q++, (s0, s1, s2) = (s1, s2, s3))
                    c[q] += Scalar.Scale(s0, product.Alpha);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Imaginary<T, TLanes>(T x)
        where T : unmanaged
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Broadcast(Scalar.Imaginary(x));

    /// <summary>A running a*·x. As real vectors, its real part is a·x and its imaginary part is −a·(ix).</summary>
    private struct Dot<T, TLanes>
        where T : unmanaged
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private TLanes _plain, _turned;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes a, TLanes x, TLanes turned)
        {
            _plain = TLanes.Fma(a, x, _plain);
            if (typeof(T) == typeof(Complex))
                _turned = TLanes.Fma(a, turned, _turned);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly T Total() =>
            Scalar.From<T>(TLanes.Sum(_plain), typeof(T) == typeof(Complex) ? -TLanes.Sum(_turned) : 0);
    }
}

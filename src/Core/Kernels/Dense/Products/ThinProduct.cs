using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>A matrix times a few vectors. The matrix is read once, in place, four columns at a time.</summary>
internal static unsafe class ThinProduct
{
    /// <summary>Computes rows [top, bottom) of C. Top is a multiple of eight.</summary>
    public static void Run(in Product product, int top, int bottom)
    {
        if (product.Parts == 1)
            Run<double>(product, top, bottom);
        else
            Run<Complex>(product, top, bottom);
    }

    private static void Run<T>(in Product product, int top, int bottom)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; product.Overwrite && j < product.Columns; j++)
            new Span<T>(product.At(top, j), bottom - top).Clear();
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
        // Four columns of this height are still cached when the next vector needs them.
        const int Band = 2048;
        if (product.Left.Conjugate)
        {
            AddDots<T, TLanes>(product, top, bottom);
            return;
        }

        for (int i = top; i < bottom; i += Band)
            AddColumns<T, TLanes>(product, i, Math.Min(Band, bottom - i));
    }

    /// <summary>C += α·A·B. A last group of under four columns repeats one, with a factor of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddColumns<T, TLanes>(in Product product, int top, int rows)
        where T : unmanaged, INumberBase<T>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        nint length = rows * Scalar.Components<T>(), step = (nint)product.Left.DepthStep;
        for (int p = 0; p < product.Depth; p += 4)
        {
            int left = product.Depth - p;
            double* a0 = product.Left.At(top, p), a1 = left > 1 ? a0 + step : a0, a2 = left > 2 ? a1 + step : a0, a3 = left > 3 ? a2 + step : a0;
            for (int j = 0; j < product.Columns; j++)
            {
                T* b = (T*)product.Right.At(j, p);
                T b0 = Scalar.Scale(b[0], product.Alpha), b1 = left > 1 ? Scalar.Scale(b[1], product.Alpha) : default;
                T b2 = left > 2 ? Scalar.Scale(b[2], product.Alpha) : default, b3 = left > 3 ? Scalar.Scale(b[3], product.Alpha) : default;
                TLanes x0 = TLanes.Broadcast(Scalar.Real(b0)), x1 = TLanes.Broadcast(Scalar.Real(b1)), x2 = TLanes.Broadcast(Scalar.Real(b2)), x3 = TLanes.Broadcast(Scalar.Real(b3));
                double* c = product.At(top, j);
                nint i = 0;
                for (; i + TLanes.Count <= length; i += TLanes.Count)
                {
                    TLanes v0 = TLanes.Load(a0 + i), v1 = TLanes.Load(a1 + i), v2 = TLanes.Load(a2 + i), v3 = TLanes.Load(a3 + i);
                    TLanes sum = TLanes.Fma(v3, x3, TLanes.Fma(v2, x2, TLanes.Fma(v1, x1, v0 * x0)));
                    if (typeof(T) == typeof(Complex))
                        sum += ComplexLanes.TimesI(TLanes.Fma(v3, Imaginary<T, TLanes>(b3), TLanes.Fma(v2, Imaginary<T, TLanes>(b2), TLanes.Fma(v1, Imaginary<T, TLanes>(b1), v0 * Imaginary<T, TLanes>(b0)))));
                    TLanes.Store(c + i, TLanes.Load(c + i) + sum);
                }

                for (; i < length; i += Scalar.Components<T>())
                    *(T*)(c + i) += (*(T*)(a0 + i) * b0) + (*(T*)(a1 + i) * b1) + (*(T*)(a2 + i) * b2) + (*(T*)(a3 + i) * b3);
            }
        }
    }

    /// <summary>C += α·A*·B. A last group of under four columns repeats one, and drops the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddDots<T, TLanes>(in Product product, int top, int bottom)
        where T : unmanaged, INumberBase<T>
        where TLanes : unmanaged, ILanes<TLanes>
    {
        nint length = (nint)product.Depth * Scalar.Components<T>(), step = (nint)product.Left.LineStep;
        for (int i = top; i < bottom; i += 4)
        {
            int left = bottom - i;
            double* a0 = product.Left.At(i, 0), a1 = left > 1 ? a0 + step : a0, a2 = left > 2 ? a1 + step : a0, a3 = left > 3 ? a2 + step : a0;
            for (int j = 0; j < product.Columns; j++)
            {
                double* b = product.Right.At(j, 0);
                Dot<T, TLanes> d0 = default, d1 = default, d2 = default, d3 = default;
                nint p = 0;
                for (; p + TLanes.Count <= length; p += TLanes.Count)
                {
                    TLanes x = TLanes.Load(b + p), turned = typeof(T) == typeof(Complex) ? ComplexLanes.TimesI(x) : default;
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

                T* c = (T*)product.At(i, j);
                for (int q = 0; q < Math.Min(4, left); q++, (s0, s1, s2) = (s1, s2, s3))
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
        public readonly T Total() => Scalar.From<T>(TLanes.Sum(_plain), typeof(T) == typeof(Complex) ? -TLanes.Sum(_turned) : 0);
    }
}

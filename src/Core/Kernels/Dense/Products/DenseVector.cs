using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>Operations on one column. They are a small share of any factorization, so one width serves.</summary>
internal static unsafe class DenseVector
{
    /// <summary>
    /// The vector loops take whole multiples of this length. The rest, and so all of a short column, takes a plain
    /// loop, which can be compiled ahead of time.
    /// </summary>
    private const int Grain = 32;

    /// <summary>Entries that a swap holds on the stack at a time: 4 KiB at most.</summary>
    private const int SwapLength = 256;

    /// <summary>Nothing guards against overflow or underflow.</summary>
    public static double SquaredNorm<T>(Span<T> x)
        where T : unmanaged
    {
        fixed (T* start = x)
        {
            double* doubles = (double*)start;
            long length = (long)x.Length * Scalar.Components<T>();
            long whole = length / Grain * Grain;
            double sum = whole > 0 ? SumSquares(doubles, whole) : 0;
            for (long i = whole; i < length; i++)
                sum += doubles[i] * doubles[i];
            return sum;
        }
    }

    public static void Scale<T>(Span<T> x, T multiplier)
        where T : unmanaged, INumberBase<T>
    {
        // The vector loop knows only real multipliers.
        int whole = Scalar.Imaginary(multiplier) == 0 ? x.Length / Grain * Grain : 0;
        fixed (T* start = x)
        {
            if (whole > 0)
                Scale((double*)start, (long)whole * Scalar.Components<T>(), Scalar.Real(multiplier));
            for (int i = whole; i < x.Length; i++)
                start[i] *= multiplier;
        }
    }

    [SkipLocalsInit]
    public static void Swap<T>(Span<T> x, Span<T> y)
        where T : unmanaged
    {
        T* held = stackalloc T[SwapLength];
        for (int i = 0; i < x.Length; i += SwapLength)
        {
            Span<T> spare = new(held, Math.Min(SwapLength, x.Length - i));
            x.Slice(i, spare.Length).CopyTo(spare);
            y.Slice(i, spare.Length).CopyTo(x[i..]);
            spare.CopyTo(y[i..]);
        }
    }

    /// <summary>The length is a multiple of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumSquares(double* x, long length)
    {
        Vector256<double> even = default, odd = default;
        for (long i = 0; i < length; i += 8)
        {
            Vector256<double> first = Vector256.Load(x + i);
            Vector256<double> second = Vector256.Load(x + i + 4);
            even += first * first;
            odd += second * second;
        }

        return Vector256.Sum(even + odd);
    }

    /// <summary>The length is a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double* x, long length, double multiplier)
    {
        for (long i = 0; i < length; i += 4)
            (Vector256.Load(x + i) * multiplier).Store(x + i);
    }
}

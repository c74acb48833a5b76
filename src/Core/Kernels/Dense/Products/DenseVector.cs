using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>Operations on one column. They are a small share of any factorization, so one vector width serves.</summary>
internal static unsafe class DenseVector
{
    /// <summary>Shorter columns take plain loops, which can be compiled ahead of time.</summary>
    private const int Long = 32;

    public static double SquaredNorm<T>(Span<T> x)
        where T : unmanaged
    {
        fixed (T* start = x)
        {
            double* parts = (double*)start;
            long length = (long)x.Length * Scalar.Components<T>(), whole = length / Long * Long;
            double sum = whole > 0 ? SumSquares(parts, whole) : 0;
            for (long i = whole; i < length; i++)
                sum += parts[i] * parts[i];
            return sum;
        }
    }

    public static void Scale<T>(Span<T> x, T factor)
        where T : unmanaged, INumberBase<T>
    {
        int whole = Scalar.Imaginary(factor) == 0 ? x.Length / Long * Long : 0;
        fixed (T* start = x)
        {
            if (whole > 0)
                Scale((double*)start, (long)whole * Scalar.Components<T>(), Scalar.Real(factor));
            for (int i = whole; i < x.Length; i++)
                start[i] *= factor;
        }
    }

    [SkipLocalsInit]
    public static void Swap<T>(Span<T> x, Span<T> y)
        where T : unmanaged
    {
        const int Piece = 256;
        T* held = stackalloc T[Piece];
        for (int i = 0; i < x.Length; i += Piece)
        {
            Span<T> spare = new(held, Math.Min(Piece, x.Length - i));
            x.Slice(i, spare.Length).CopyTo(spare);
            y.Slice(i, spare.Length).CopyTo(x[i..]);
            spare.CopyTo(y[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumSquares(double* x, long length)
    {
        Vector256<double> even = default, odd = default;
        for (long i = 0; i < length; i += 8)
        {
            Vector256<double> first = Vector256.Load(x + i), second = Vector256.Load(x + i + 4);
            even += first * first;
            odd += second * second;
        }

        return Vector256.Sum(even + odd);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double* x, long length, double factor)
    {
        for (long i = 0; i < length; i += 4)
            (Vector256.Load(x + i) * factor).Store(x + i);
    }
}

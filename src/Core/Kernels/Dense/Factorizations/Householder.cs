using System.Numerics;

namespace Plumb.Kernels;

/// <summary>One reflection H = I − τ·v·v*, with v₀ = 1, such that H*·x = β·e₁ for a real β.</summary>
internal static class Householder
{
    // A squared norm between these is far enough from 10^±308 that no term that matters has left the range of doubles.
    private const double SmallestSafeSquare = 1e-280;
    private const double LargestSafeSquare = 1e280;

    /// <summary>Up to this exponent, a power of two and its reciprocal are both normal doubles.</summary>
    private const int LargestExponent = 1000;

    /// <summary>Overwrites x with v, and returns β.</summary>
    public static double Reflect<T>(Span<T> x, out T tau)
        where T : unmanaged, INumberBase<T>
    {
        double unit = 1;
        double squaresBelow = DenseVector.SquaredNorm(x[1..]);
        if (squaresBelow + Scalar.AbsSquared(x[0]) is < SmallestSafeSquare or > LargestSafeSquare)
        {
            unit = Normalize(x);
            squaresBelow = DenseVector.SquaredNorm(x[1..]);
        }

        double real = Scalar.Real(x[0]);
        double imaginary = Scalar.Imaginary(x[0]);
        T one = Scalar.From<T>(1);
        x[0] = one;
        if (squaresBelow == 0 && imaginary == 0)
        {
            tau = default;
            return real * unit;
        }

        // β takes the sign opposite to x₀, so that x₀ − β does not cancel.
        double norm = Math.Sqrt((real * real) + (imaginary * imaginary) + squaresBelow);
        double beta = -Math.CopySign(norm, real);
        tau = Scalar.From<T>((beta - real) / beta, -imaginary / beta);
        DenseVector.Scale(x[1..], one / Scalar.From<T>(real - beta, imaginary));
        return beta * unit;
    }

    /// <summary>Divides x by a power of two that keeps its squares in range, and returns that power.</summary>
    private static double Normalize<T>(Span<T> x)
        where T : unmanaged, INumberBase<T>
    {
        double largest = 0;
        foreach (T entry in x)
            largest = Math.Max(largest, Scalar.Abs(entry));
        int exponent = largest == 0 ? 0 : Math.Clamp(Math.ILogB(largest), -LargestExponent, LargestExponent);
        DenseVector.Scale(x, Scalar.From<T>(Math.ScaleB(1, -exponent)));
        return Math.ScaleB(1, exponent);
    }
}

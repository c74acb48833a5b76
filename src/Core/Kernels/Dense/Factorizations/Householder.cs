using System.Numerics;

namespace Plumb.Kernels;

/// <summary>One reflection H = I − τ·v·v*, with v₀ = 1, such that H*·x = β·e₁ for a real β.</summary>
internal static class Householder
{
    private const double SmallestSafeSquare = 1e-280;
    private const double LargestSafeSquare = 1e280;

    /// <summary>Overwrites x with v.</summary>
    public static double Reflect<T>(Span<T> x, out T tau)
        where T : unmanaged, INumberBase<T>
    {
        double unit = 1, below = DenseVector.SquaredNorm(x[1..]);
        if (below + Scalar.AbsSquared(x[0]) is < SmallestSafeSquare or > LargestSafeSquare)
        {
            unit = Normalize(x);
            below = DenseVector.SquaredNorm(x[1..]);
        }

        double real = Scalar.Real(x[0]), imaginary = Scalar.Imaginary(x[0]);
        x[0] = Scalar.From<T>(1);
        if (below == 0 && imaginary == 0)
        {
            tau = default;
            return real * unit;
        }

        double beta = -Math.CopySign(Math.Sqrt((real * real) + (imaginary * imaginary) + below), real);
        tau = Scalar.From<T>((beta - real) / beta, -imaginary / beta);
        DenseVector.Scale(x[1..], x[0] / Scalar.From<T>(real - beta, imaginary));
        return beta * unit;
    }

    /// <summary>Divides x by a power of two that keeps its squares in range, and returns that power.</summary>
    private static double Normalize<T>(Span<T> x)
        where T : unmanaged, INumberBase<T>
    {
        double largest = 0;
        foreach (T entry in x)
            largest = Math.Max(largest, Scalar.Abs(entry));
        int exponent = largest == 0 ? 0 : Math.Clamp(Math.ILogB(largest), -1000, 1000);
        DenseVector.Scale(x, Scalar.From<T>(Math.ScaleB(1, -exponent)));
        return Math.ScaleB(1, exponent);
    }
}

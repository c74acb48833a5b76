using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>One real number to about 32 digits.</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    /// <summary>The error of a few operations, or of a pass's sum, relative to the terms: ε², and room.</summary>
    public const double Rounding = 16 * Scalar.Epsilon * Scalar.Epsilon;

    private DoubleSum<Lanes64> Sum => new() { High = new(High), Low = new(Low) };

    public static DoubleDouble operator -(DoubleDouble x) => new(-x.High, -x.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble x, DoubleDouble y)
    {
        DoubleSum<Lanes64> sum = DoubleSum<Lanes64>.Add(x.Sum, y.Sum);
        return new(sum.High.Value, sum.Low.Value);
    }

    public static DoubleDouble operator -(DoubleDouble x, DoubleDouble y) => x + -y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble x, DoubleDouble y)
    {
        DoubleSum<Lanes64> product = DoubleSum<Lanes64>.Scale(x.Sum, new(y.High));
        return new DoubleDouble(product.High.Value, product.Low.Value) + new DoubleDouble(x.High * y.Low);
    }

    public static DoubleDouble operator /(DoubleDouble x, DoubleDouble y)
    {
        DoubleDouble first = new(x.High / y.High);
        return first + new DoubleDouble((x - (first * y)).High / y.High);
    }

    public static DoubleDouble Of(BigFloat x)
    {
        (double high, double low) = x.ToLimbs();
        return new(high, low);
    }

    public static DoubleDouble Sqrt(double x)
    {
        double root = Math.Sqrt(x);
        return new(root, Math.FusedMultiplyAdd(-root, root, x) / (2 * root));
    }

    public DoubleDouble ScaleB(int exponent) => new(Math.ScaleB(High, exponent), Math.ScaleB(Low, exponent));
}

using System.Numerics;

namespace Plumb.Core.Tests;

/// <summary>Mantissa·2^Exponent with an odd mantissa. Sums and products of doubles are such numbers, exactly.</summary>
internal readonly record struct Dyadic(BigInteger Mantissa, int Exponent)
{
    public bool IsZero => Mantissa.IsZero;

    public static implicit operator Dyadic(double value)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return Reduce(new(Math.ScaleB(value, -exponent)), exponent);
    }

    public static Dyadic operator -(Dyadic x) => new(-x.Mantissa, x.Exponent);

    public static Dyadic operator -(Dyadic x, Dyadic y) => x + -y;

    public static Dyadic operator *(Dyadic x, Dyadic y) =>
        x.IsZero || y.IsZero ? default : new(x.Mantissa * y.Mantissa, x.Exponent + y.Exponent);

    public static Dyadic operator +(Dyadic x, Dyadic y)
    {
        if (x.IsZero || y.IsZero)
            return x.IsZero ? y : x;
        int least = Math.Min(x.Exponent, y.Exponent);
        return Reduce((x.Mantissa << (x.Exponent - least)) + (y.Mantissa << (y.Exponent - least)), least);
    }

    /// <summary>For a divisor that is known to leave no remainder.</summary>
    public Dyadic DivideExactly(Dyadic divisor) =>
        IsZero ? default : new(Mantissa / divisor.Mantissa, Exponent - divisor.Exponent);

    /// <summary>The quotient, rounded once.</summary>
    public double Over(Dyadic divisor)
    {
        int shift = (int)(Mantissa.GetBitLength() - divisor.Mantissa.GetBitLength());
        double near1 = ExactAlgebra.Divide(Mantissa << Math.Max(0, -shift), divisor.Mantissa << Math.Max(0, shift));
        return Math.ScaleB(near1, shift + Exponent - divisor.Exponent);
    }

    public double Round() => Over(1);

    private static Dyadic Reduce(BigInteger mantissa, int exponent)
    {
        if (mantissa.IsZero)
            return default;
        int zeros = (int)BigInteger.TrailingZeroCount(mantissa);
        return new(mantissa >> zeros, exponent + zeros);
    }
}

using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// A number of any length, in memory that is someone else's: Σ digit[k]·2^(24·(Exponent − k)). Each digit is a whole
/// number of either sign, about 2²³ at most, in a double. So a product of two digits is exact, and so is a sum of 16.
/// </summary>
/// <param name="padded">The digits, with <see cref="Margin"/> zeros on either side. Empty for the number 0.</param>
/// <param name="exponent">The place of the first digit.</param>
internal readonly ref struct DigitSpan(ReadOnlySpan<double> padded, int exponent)
{
    public const int Bits = 24;

    /// <summary>Lets a register of four digits hang over either end.</summary>
    public const int Margin = 3;

    /// <summary>The room that <see cref="OfProduct"/> needs.</summary>
    public const int ProductRoom = ProductDigits + (2 * Margin);

    /// <summary>106 bits, wherever they start within the first digit.</summary>
    private const int ProductDigits = 6;

    private const double Base = 1 << Bits;

    public static DigitSpan One => new(PaddedOne, 0);

    public ReadOnlySpan<double> Padded { get; } = padded;

    public int Exponent { get; } = exponent;

    public bool IsZero => Padded.IsEmpty;

    public ReadOnlySpan<double> Digits => IsZero ? [] : Padded[Margin..^Margin];

    private static ReadOnlySpan<double> PaddedOne => [0, 0, 0, 1, 0, 0, 0];

    /// <summary>x·y·2^power, exactly, even where that is beyond the range of a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DigitSpan OfProduct(double x, double y, int power, Span<double> room)
    {
        if (x == 0 || y == 0)
            return default;
        int xPower = Math.ILogB(x);
        int yPower = Math.ILogB(y);
        int total = xPower + yPower + power;

        // The product of the mantissas is below 4, so a first digit has room for it times 2²⁰.
        int exponent = PlaceOf(total + 3);
        double left = Math.ScaleB(x, total - (exponent * Bits) - xPower);
        double right = Math.ScaleB(y, -yPower);
        double high = left * right;
        double low = Math.FusedMultiplyAdd(left, right, -high);

        room[..ProductRoom].Clear();
        int count = 0;
        while (high != 0 && count < ProductDigits)
        {
            double digit = Math.Round(high);
            room[Margin + count++] = digit;
            double fraction = high - digit;
            double rest = fraction + low;
            low = Exact.SumError(new Lanes64(fraction), new(low), new(rest)).Value * Base;
            high = rest * Base;
        }

        return new(room[..(count + (2 * Margin))], exponent);
    }

    /// <summary>The place of the digit that holds the bit 2^power.</summary>
    public static int PlaceOf(int power) => (int)Math.Floor((double)power / Bits);
}

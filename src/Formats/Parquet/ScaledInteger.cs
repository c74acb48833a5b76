using System.Globalization;
using System.Numerics;

namespace Plumb.Formats;

/// <summary>Rounds a decimal, digits · 10^−scale, to the nearest double.</summary>
internal static class ScaledInteger
{
    /// <summary>Every integer up to this is a double.</summary>
    private const long LargestExact = 1L << 53;

    /// <summary>Far beyond any writer's 32. The time to spell a number grows with the square of its length.</summary>
    private const int MostBytes = 512;

    /// <summary>The powers of ten that are doubles.</summary>
    private static readonly double[] ExactPowers =
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    public static double ToDouble(long digits, int scale)
    {
        // A quotient of two exact numbers is rounded once. Any other way goes by text.
        bool bothExact = digits is >= -LargestExact and <= LargestExact && scale < ExactPowers.Length;
        return bothExact ? digits / ExactPowers[scale] : Parse(digits, scale);
    }

    /// <summary>The digits are in two's complement, with the highest byte first.</summary>
    public static double ToDouble(ReadOnlySpan<byte> digits, int scale)
    {
        if (digits.Length > MostBytes)
            throw new InvalidDataException($"a decimal has more than {MostBytes} bytes");
        if (TryRead(digits, out long narrow))
            return ToDouble(narrow, scale);
        if (TryRead(digits, out Int128 wide))
            return Parse(wide, scale);
        return Parse(new BigInteger(digits, isUnsigned: false, isBigEndian: true), scale);
    }

    private static bool TryRead<T>(ReadOnlySpan<byte> digits, out T value)
        where T : IBinaryInteger<T> => T.TryReadBigEndian(digits, isUnsigned: false, out value);

    private static double Parse<T>(T digits, int scale) => double.Parse(
        string.Create(CultureInfo.InvariantCulture, $"{digits}e-{scale}"), CultureInfo.InvariantCulture);
}

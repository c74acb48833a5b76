using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>
/// Reads a plain decimal number, correctly rounded, several times faster than double.Parse. Up to 19 digits are multiplied by
/// a power of ten in double-double arithmetic. Where that is too close to a tie to be sure of, double.Parse decides.
/// </summary>
internal static class DecimalParser
{
    private const int MostDigits = 19;
    private const int LargestPower = 270;

    /// <summary>2⁻⁹⁰: each of the up to 270 steps that make a power, and the product, errs by less than 2⁻¹⁰³.</summary>
    private const double RelativeError = 8.077935669463161e-28;

    /// <summary>The leading and the trailing double of each power, from 10^−LargestPower up.</summary>
    private static readonly double[] Powers = MakePowers();

    /// <summary>Parses the number at a position and returns where it ends, or −1. The exponent's letter may be Fortran's D.</summary>
    public static int Parse(ReadOnlySpan<byte> text, int at, byte mark, out double value)
    {
        int start = at;
        uint first = ByteAt(text, at);
        long negative = first == '-' ? 1 : 0;
        at += (int)negative | (first == '+' ? 1 : 0);

        ulong digits = 0;
        int whole = at;
        for (uint digit; (digit = ByteAt(text, at) - '0') <= 9; at++)
            digits = (10 * digits) + digit;
        int count = at - whole, exponent = 0;
        if (ByteAt(text, at) == mark)
        {
            int fraction = ++at;
            at = ReadDigits(text, at, ref digits);
            (exponent, count) = (fraction - at, count + at - fraction);
        }

        value = 0;
        if (count == 0)
            return -1;
        if ((ByteAt(text, at) | 0x21) == 'e')
            at = ReadExponent(text, at, ref exponent);
        if ((count > MostDigits && count - LeadingZeros(text[whole..at], mark) > MostDigits) || !TryScale(digits, exponent, out double magnitude))
            value = ParseSlowly(text[start..at], mark);
        else
            value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(magnitude) | (negative << 63));
        return at;
    }

    /// <summary>Parses up to 18 digits and returns where they end, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ParseIndex(ReadOnlySpan<byte> text, int at, out long value)
    {
        ulong digits = 0;
        int end = ReadDigits(text, at, ref digits);
        value = (long)digits;
        return end > at && end - at < MostDigits ? end : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint ByteAt(ReadOnlySpan<byte> text, int at) => (uint)at < (uint)text.Length ? text[at] : 0u;

    /// <summary>Takes up to eight digits at a time from one word, with no branch on how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        ReadOnlySpan<uint> tens = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
        while (at <= text.Length - 8)
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, 8)) ^ 0x3030303030303030;
            int count = (int)ulong.TrailingZeroCount((word | (word + 0x7676767676767676)) & 0x8080808080808080) >> 3;
            word = word << (32 - (4 * count)) << (32 - (4 * count));
            word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
            digits = (digits * tens[count]) + (uint)((word * 10_000) + (word >> 32));
            if (count < 8)
                return at + count;
            at += 8;
        }

        for (uint digit; (digit = ByteAt(text, at) - '0') <= 9; at++)
            digits = (10 * digits) + digit;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadExponent(ReadOnlySpan<byte> text, int letter, ref int exponent)
    {
        uint sign = ByteAt(text, letter + 1);
        int first = letter + (sign is '-' or '+' ? 2 : 1), at = first;
        long size = 0;
        for (uint digit; (digit = ByteAt(text, at) - '0') <= 9; at++)
            size = Math.Min((10 * size) + digit, 1 << 30);
        exponent += (int)(sign == '-' ? -size : size);
        return at > first ? at : letter;
    }

    private static int LeadingZeros(ReadOnlySpan<byte> number, byte mark)
    {
        int zeros = 0;
        for (int i = 0; i < number.Length && (number[i] == '0' || number[i] == mark); i++)
            zeros += number[i] == '0' ? 1 : 0;
        return zeros;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(ulong digits, int exponent, out double value)
    {
        value = 0;
        if ((uint)(exponent + LargestPower) > 2 * LargestPower)
            return false;
        double power = Powers[2 * (exponent + LargestPower)], powerTail = Powers[(2 * (exponent + LargestPower)) + 1];
        double head = digits, tail = (long)(digits - double.ConvertToIntegerNative<ulong>(head));
        double product = head * power, slack = product * RelativeError;
        double rest = Math.FusedMultiplyAdd(head, power, -product) + ((head * powerTail) + (tail * power));
        value = product + (rest + slack);
        return value == product + (rest - slack);
    }

    private static double ParseSlowly(ReadOnlySpan<byte> number, byte mark)
    {
        Span<byte> plain = number.Length <= 128 ? stackalloc byte[number.Length] : new byte[number.Length];
        for (int i = 0; i < number.Length; i++)
            plain[i] = number[i] == mark ? (byte)'.' : (number[i] | 0x21) == 'e' ? (byte)'e' : number[i];
        return double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    private static double[] MakePowers()
    {
        double[] powers = new double[2 * ((2 * LargestPower) + 1)];
        powers[2 * LargestPower] = 1;
        for (int up = 2 * LargestPower, down = up; down > 0; up += 2, down -= 2)
        {
            double product = 10 * powers[up], quotient = powers[down] / 10;
            Store(up + 2, product, Math.FusedMultiplyAdd(10, powers[up], -product) + (10 * powers[up + 1]));
            Store(down - 2, quotient, (Math.FusedMultiplyAdd(-10, quotient, powers[down]) + powers[down + 1]) / 10);
        }

        return powers;

        void Store(int at, double head, double tail)
        {
            powers[at] = head + tail;
            powers[at + 1] = tail - (powers[at] - head);
        }
    }
}

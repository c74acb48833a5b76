using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>
/// Reads a plain decimal number, correctly rounded, several times faster than double.Parse. Up to 19 digits are
/// multiplied by a power of ten in double-double arithmetic. Where that is too close to a tie, double.Parse decides.
/// </summary>
/// <remarks>
/// It runs for every cell. It reads nothing beyond the span, throws nothing, and allocates only for a number of more
/// than <see cref="StackBytes"/> bytes.
/// </remarks>
internal static class DecimalParser
{
    /// <summary>So many digits fit in 64 bits.</summary>
    private const int MostDigits = 19;

    /// <summary>Within 10^±270, no product overflows and no trailing limb underflows.</summary>
    private const int LargestPower = 270;

    /// <summary>
    /// 2⁻⁹⁰: each of the up to 270 steps that make a power, and the product, errs by less than 2⁻¹⁰³.
    /// </summary>
    private const double RelativeError = 8.077935669463161e-28;

    /// <summary>
    /// Far beyond any double's exponent, and still within an int when the fraction's length is added.
    /// </summary>
    private const int LargestExponent = 1 << 30;

    private const int StackBytes = 128;

    /// <summary>The leading and the trailing limb of each power, from 10^−LargestPower up.</summary>
    private static readonly double[] Powers = MakePowers();

    /// <summary>Parses the number at a position and returns where it ends, or −1.</summary>
    /// <remarks>It fails at the likes of 1D2 and 1E2, which may be codes, and are left to the slow path.</remarks>
    public static int Parse(ReadOnlySpan<byte> text, int at, byte mark, out double value)
    {
        // Signs come at random, so they are handled without a branch.
        int start = at;
        uint first = ByteAt(text, at);
        long negative = first == '-' ? 1 : 0;
        at += (int)negative | (first == '+' ? 1 : 0);

        // The number is digits·10^exponent. Few digits stand before the mark as a rule, and many after it.
        ulong digits = 0;
        int exponent = 0;
        int whole = at;
        at = ReadDigitsSingly(text, at, ref digits);
        int count = at - whole;
        if (ByteAt(text, at) == mark)
        {
            int fraction = at + 1;
            at = ReadDigits(text, fraction, ref digits);
            exponent = fraction - at;
            count += at - fraction;
        }

        value = 0;
        if (count == 0)
            return -1;
        if (IsExponentLetter(ByteAt(text, at)))
        {
            if (exponent == 0 && ByteAt(text, at) != 'e' && IsDigit(text, at + 1, out _))
                return -1;
            at = ReadExponent(text, at, ref exponent);
        }

        bool overflowed = count > MostDigits && count - LeadingZeros(text[whole..at], mark) > MostDigits;
        if (overflowed || !TryScale(digits, exponent, out double magnitude))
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

    /// <summary>E, or Fortran's D, in either case: 0x20 makes a letter lower case, and 0x01 turns d into e.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsExponentLetter(uint letter) => (letter | 0x21) == 'e';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDigit(ReadOnlySpan<byte> text, int at, out uint digit)
    {
        digit = ByteAt(text, at) - '0';
        return digit <= 9;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigitsSingly(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        for (; IsDigit(text, at, out uint digit); at++)
            digits = (10 * digits) + digit;
        return at;
    }

    /// <summary>Takes up to eight digits at a time from one word, with no branch on how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadDigits(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        ReadOnlySpan<uint> tens = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
        while (at <= text.Length - 8)
        {
            // Each digit's byte becomes its value. Any other is then 10 or more, and adding 0x76 sets its top bit.
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, 8)) ^ 0x3030303030303030;
            ulong nonDigits = (word | (word + 0x7676767676767676)) & 0x8080808080808080;
            int count = (int)ulong.TrailingZeroCount(nonDigits) >> 3;

            // What follows the digits is shifted out, in two steps since a shift by 64 would do nothing.
            word = word << (32 - (4 * count)) << (32 - (4 * count));

            // Neighbours are joined into numbers of two digits, then four, then eight.
            word = ((word * 10) + (word >> 8)) & 0x00FF00FF00FF00FF;
            word = ((word * 100) + (word >> 16)) & 0x0000FFFF0000FFFF;
            digits = (digits * tens[count]) + (uint)((word * 10_000) + (word >> 32));
            if (count < 8)
                return at + count;
            at += 8;
        }

        return ReadDigitsSingly(text, at, ref digits);
    }

    /// <summary>Returns where the exponent ends. A letter without digits is not taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadExponent(ReadOnlySpan<byte> text, int letter, ref int exponent)
    {
        uint sign = ByteAt(text, letter + 1);
        int first = letter + (sign is '-' or '+' ? 2 : 1);
        int at = first;
        long size = 0;
        for (; IsDigit(text, at, out uint digit); at++)
            size = Math.Min((10 * size) + digit, LargestExponent);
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

    /// <summary>Rounds digits·10^exponent, and says whether the rounding is certain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(ulong digits, int exponent, out double value)
    {
        value = 0;
        int place = exponent + LargestPower;
        if ((uint)place > 2 * LargestPower)
            return false;
        double power = Powers[2 * place];
        double powerTail = Powers[(2 * place) + 1];
        double head = digits;
        double tail = (long)(digits - double.ConvertToIntegerNative<ulong>(head));
        double product = head * power;
        double rest = Math.FusedMultiplyAdd(head, power, -product) + ((head * powerTail) + (tail * power));

        // The exact value is within the slack of product + rest. If both ends round alike, so does it.
        double slack = product * RelativeError;
        value = product + (rest + slack);
        return value == product + (rest - slack);
    }

    private static double ParseSlowly(ReadOnlySpan<byte> number, byte mark)
    {
        Span<byte> plain = number.Length <= StackBytes ? stackalloc byte[number.Length] : new byte[number.Length];
        for (int i = 0; i < number.Length; i++)
        {
            plain[i] = number[i] switch
            {
                byte letter when letter == mark => (byte)'.',
                byte letter when IsExponentLetter(letter) => (byte)'e',
                byte letter => letter,
            };
        }

        return double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Goes up and down from 1 by tens. A fused multiply-add gives each step's rounding error exactly.
    /// </summary>
    private static double[] MakePowers()
    {
        double[] powers = new double[2 * ((2 * LargestPower) + 1)];
        powers[2 * LargestPower] = 1;
        for (int up = 2 * LargestPower, down = up; down > 0; up += 2, down -= 2)
        {
            double product = 10 * powers[up];
            double productError = Math.FusedMultiplyAdd(10, powers[up], -product);
            Store(up + 2, product, productError + (10 * powers[up + 1]));

            double quotient = powers[down] / 10;
            double remainder = Math.FusedMultiplyAdd(-10, quotient, powers[down]);
            Store(down - 2, quotient, (remainder + powers[down + 1]) / 10);
        }

        return powers;

        void Store(int at, double head, double tail)
        {
            powers[at] = head + tail;
            powers[at + 1] = tail - (powers[at] - head);
        }
    }
}

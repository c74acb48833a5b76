using System.Numerics;
using System.Text;

namespace Plumb.Formats;

/// <summary>The ways in which people, spreadsheets and languages spell a number.</summary>
internal static class SpelledNumbers
{
    private const string Currencies = "$€£¥";

    /// <summary>A number that may have a currency, thousands separators, and an accountant's sign: (3) or 3-.</summary>
    public static bool TryReal(ReadOnlySpan<char> cell, bool wasBracketed, NumberStyle style, out double value)
    {
        value = 0;
        bool negative = wasBracketed;
        int signs = wasBracketed ? 1 : 0;
        cell = cell.Trim(Currencies).Trim();
        if (cell is ['-' or '+', ..])
        {
            negative |= cell[0] == '-';
            signs++;
            cell = cell[1..].TrimStart(Currencies);
        }

        if (cell is [.., '-'])
        {
            negative = true;
            signs++;
            cell = cell[..^1];
        }

        if (signs > 1 || cell is [] or ['-' or '+', ..])
            return false;
        if (!TryPlain(WithoutSeparators(cell, style), style, out double magnitude))
            return false;
        value = negative ? -magnitude : magnitude;
        return true;
    }

    /// <summary>Python's 1+2j, R's and MATLAB's 1+2i, and Julia's 1 + 2im.</summary>
    public static bool TryComplex(string cell, NumberStyle style, out Complex value)
    {
        value = 0;
        int unitLength = cell switch
        {
            [.., 'i', 'm'] => 2,
            [.., 'j' or 'i' or 'J'] => 1,
            _ => 0,
        };
        if (unitLength == 0)
            return false;

        string sum = cell[..^unitLength].Replace("+-", "-", StringComparison.Ordinal);
        int sign = SignBetweenParts(sum);
        string realPart = sign > 0 ? sum[..sign].TrimEnd() : "0";
        string imaginaryPart = sign > 0 ? sum[sign] + sum[(sign + 1)..].TrimStart() : sum;
        if (!TryPlain(realPart, style, out double real) || !TryPlain(imaginaryPart, style, out double imaginary))
            return false;
        value = new Complex(real, imaginary);
        return true;
    }

    /// <summary>A number as a program writes it, with any letter before its exponent.</summary>
    public static bool TryPlain(string text, NumberStyle style, out double value)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        if (bytes.AsSpan().IndexOfAny("DdE"u8) is >= 0 and int letter)
            bytes[letter] = (byte)'e';
        return DecimalParser.Parse(bytes, 0, (byte)style.Mark, out value) == bytes.Length;
    }

    /// <summary>The place of the last sign that is neither the first letter nor an exponent's, or −1.</summary>
    private static int SignBetweenParts(string sum)
    {
        for (int at = sum.Length - 1; at > 0; at--)
        {
            if (sum[at] is '+' or '-' && sum[at - 1] is not ('e' or 'E' or 'd' or 'D'))
                return at;
        }

        return -1;
    }

    /// <summary>Takes out thousands separators, but only where they stand as such.</summary>
    private static string WithoutSeparators(ReadOnlySpan<char> cell, NumberStyle style)
    {
        int leadingDigits = cell.IndexOfAnyExceptInRange('0', '9');
        if (leadingDigits is < 1 or > 3 || cell[0] == '0')
            return cell.ToString();
        char separator = cell[leadingDigits];
        bool maySeparate = separator is ' ' or '\'' || (style.IsSettled && separator == style.OtherMark);
        if (!maySeparate)
            return cell.ToString();

        int mark = cell.IndexOf(style.Mark);
        int wholeEnd = mark < 0 ? cell.Length : mark;
        string[] runs = cell[..wholeEnd].ToString().Split(separator);
        return AreThousands(runs, separator) ? string.Concat(runs) + cell[wholeEnd..].ToString() : cell.ToString();
    }

    /// <summary>Whether runs of digits are those of 1,234,567, or of India's 12,34,567.</summary>
    private static bool AreThousands(string[] runs, char separator)
    {
        if (runs[^1].Length != 3 || !runs.All(run => run.All(char.IsAsciiDigit)))
            return false;
        if (runs[1..].All(run => run.Length == 3))
            return true;
        return separator == ',' && runs[0].Length < 3 && runs[1..^1].All(run => run.Length == 2);
    }
}

using System.Numerics;
using System.Text;

namespace Plumb.Formats;

internal enum CellKind
{
    Empty,
    Missing,
    Real,
    Complex,

    /// <summary>An infinity, or a number beyond the range of a double.</summary>
    Infinite,
    Text,
}

/// <summary>A file's decimal mark, and whether it is certain enough that the other mark may be taken to separate thousands.</summary>
internal sealed record NumberStyle(char Mark, bool IsSettled)
{
    /// <summary>Whether a plain space may separate thousands. Between commas, "1 234" is more likely two numbers that lost their delimiter.</summary>
    public bool SpacesGroup { get; init; } = true;

    public static NumberStyle Plain { get; } = new('.', false);

    public static NumberStyle Point { get; } = new('.', true);

    public static NumberStyle Comma { get; } = new(',', true);
}

/// <summary>The slow and forgiving reading of a cell that is not a plain number: the ways in which people and spreadsheets spell one.</summary>
internal static class CellText
{
    private const string Currencies = "$€£¥";

    public static CellKind Read(string text, NumberStyle style, out Complex value)
    {
        value = 0;
        string cell = Fold(text);
        if (cell.Length == 0)
            return CellKind.Empty;
        if (!cell.AsSpan().ContainsAnyInRange('0', '9'))
            return IsMissingNumber(cell) ? CellKind.Missing : IsInfinity(cell) ? CellKind.Infinite : CellKind.Text;
        if (cell.Contains(".#", StringComparison.Ordinal))
            return cell.Contains("1.#INF", StringComparison.Ordinal) ? CellKind.Infinite : cell.TrimStart('-') is "1.#IND" or "1.#QNAN" ? CellKind.Missing : CellKind.Text;

        bool bracketed = cell is ['(', .., ')'], spaced = !style.SpacesGroup && text.AsSpan().Trim().Contains(' ');
        cell = bracketed ? cell[1..^1].Trim() : cell;
        CellKind kind = !spaced && TryReal(cell, bracketed, style, out value) ? CellKind.Real : TryComplex(cell, style, out value) ? CellKind.Complex : CellKind.Text;
        return kind == CellKind.Text || Complex.IsFinite(value) ? kind : CellKind.Infinite;
    }

    public static bool IsRealWithEitherMark(string text) => Read(text, NumberStyle.Point, out _) == CellKind.Real || Read(text, NumberStyle.Comma, out _) == CellKind.Real;

    /// <summary>The spellings that mean "missing" in any column.</summary>
    public static bool IsMissing(string text) => text.ToUpperInvariant() is "" or "NA" or "N/A" or "NAN" or "NULL" or "#N/A" or "#NA" or "<NA>" or "\\N" or "N.A." or "#N/A N/A";

    /// <summary>Why a cell cannot be used as a number. The place, if any, starts with a space.</summary>
    public static string Explain(string text, string place) => Read(text, NumberStyle.Plain, out _) switch
    {
        CellKind.Empty => $"the cell{place} is empty",
        CellKind.Missing when !text.Contains("nan", StringComparison.OrdinalIgnoreCase) => $"{ReadContext.Quote(text)}{place} is a missing value",
        CellKind.Missing or CellKind.Infinite => $"{ReadContext.Quote(text)}{place} is not finite",
        CellKind.Complex => $"{ReadContext.Quote(text)}{place} is not a real number",
        _ => $"{ReadContext.Quote(text)}{place} is not a number",
    };

    /// <summary>Trims, and replaces typographic and full-width characters by plain ones.</summary>
    public static string Fold(string text) => Ascii.IsValid(text) ? text.Trim().Trim('\0') : string.Concat(text.Select(letter => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
        '\u2019' => '\'',
        '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\0' => ' ',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    })).Trim();

    /// <summary>Some spellings are fair names for a category, and so count only among numbers.</summary>
    private static bool IsMissingNumber(string cell) =>
        IsMissing(cell) || cell.ToUpperInvariant() is "-NAN" or "+NAN" or "NONE" or "NIL" or "MISSING" or "?" or "." or ".." or "-" or "--" or "#NULL!" or "#NV";

    private static bool IsInfinity(string cell) => cell.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY" or "∞";

    private static bool TryReal(ReadOnlySpan<char> cell, bool bracketed, NumberStyle style, out Complex value)
    {
        // Accountants write a negative number in brackets, or with its sign behind.
        value = 0;
        int minuses = bracketed ? 1 : 0, signs = minuses;
        cell = cell.Trim(Currencies).Trim();
        if (cell is ['-' or '+', ..])
        {
            (minuses, signs) = (minuses + (cell[0] == '-' ? 1 : 0), signs + 1);
            cell = cell[1..].TrimStart(Currencies);
        }

        if (cell is [.., '-'])
        {
            (minuses, signs) = (minuses + 1, signs + 1);
            cell = cell[..^1];
        }

        if (signs > 1 || cell is [] or ['-' or '+', ..] || !TryPlain(Ungroup(cell, style), style, out double magnitude))
            return false;
        value = minuses > 0 ? -magnitude : magnitude;
        return true;
    }

    /// <summary>Takes out thousands separators, but only where they stand as such: 1,234,567 or India's 12,34,567.</summary>
    private static string Ungroup(ReadOnlySpan<char> cell, NumberStyle style)
    {
        int first = cell.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || cell[0] == '0' || !(cell[first] is ' ' or '\'' || (style.IsSettled && cell[first] == (style.Mark == '.' ? ',' : '.'))))
            return cell.ToString();
        int end = cell.IndexOf(style.Mark) is >= 0 and int mark ? mark : cell.Length;
        string[] groups = cell[..end].ToString().Split(cell[first]);
        bool grouped = groups[^1].Length == 3 && groups.All(group => group.All(char.IsAsciiDigit))
            && (groups[1..].All(group => group.Length == 3) || (cell[first] == ',' && first < 3 && groups[1..^1].All(group => group.Length == 2)));
        return grouped ? string.Concat(groups) + cell[end..].ToString() : cell.ToString();
    }

    /// <summary>Python's 1+2j, R's and MATLAB's 1+2i, and Julia's 1 + 2im.</summary>
    private static bool TryComplex(string cell, NumberStyle style, out Complex value)
    {
        value = 0;
        int unit = cell is [.., 'i', 'm'] ? 2 : cell is [.., 'j' or 'i' or 'J'] ? 1 : 0;
        if (unit == 0)
            return false;
        cell = cell[..^unit].Replace("+-", "-", StringComparison.Ordinal);
        int split = cell.Length - 1;
        while (split > 0 && !(cell[split] is '+' or '-' && cell[split - 1] is not ('e' or 'E' or 'd' or 'D')))
            split--;
        double real = 0;
        if ((split > 0 && !TryPlain(cell[..split].TrimEnd(), style, out real)) || !TryPlain(split > 0 ? cell[split] + cell[(split + 1)..].TrimStart() : cell, style, out double imaginary))
            return false;
        value = new Complex(real, imaginary);
        return true;
    }

    private static bool TryPlain(string text, NumberStyle style, out double value)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        return DecimalParser.Parse(bytes, 0, (byte)style.Mark, out value) == bytes.Length;
    }
}

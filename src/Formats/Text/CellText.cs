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

/// <summary>The slow and forgiving reading of a cell that is not a plain number.</summary>
internal static class CellText
{
    /// <summary>How far the full-width forms lie above their ASCII characters.</summary>
    private const int FullWidthOffset = 0xFEE0;

    public static CellKind Read(string text, NumberStyle style, out Complex value)
    {
        value = 0;
        string cell = Fold(text);
        if (cell.Length == 0)
            return CellKind.Empty;
        if (!cell.AsSpan().ContainsAnyInRange('0', '9'))
            return KindWithoutDigits(cell);
        if (cell.Contains(".#", StringComparison.Ordinal))
            return KindInVisualC(cell);

        bool bracketed = cell is ['(', .., ')'];
        if (bracketed)
            cell = cell[1..^1].Trim();

        // The unfolded text is searched, since a no-break space always separates thousands.
        bool hasStraySpace = !style.SpacesSeparateThousands && text.AsSpan().Trim().Contains(' ');
        if (!hasStraySpace && SpelledNumbers.TryReal(cell, bracketed, style, out double real))
        {
            value = real;
            return double.IsFinite(real) ? CellKind.Real : CellKind.Infinite;
        }

        if (SpelledNumbers.TryComplex(cell, style, out value))
            return Complex.IsFinite(value) ? CellKind.Complex : CellKind.Infinite;
        return CellKind.Text;
    }

    public static CellKind KindOf(string text, NumberStyle style) => Read(text, style, out _);

    public static bool IsRealWithEitherMark(string text) =>
        KindOf(text, NumberStyle.Point) == CellKind.Real || KindOf(text, NumberStyle.Comma) == CellKind.Real;

    public static bool HasMark(string text) => text.AsSpan().ContainsAny('.', ',');

    /// <summary>The spellings that mean "missing" in any column.</summary>
    public static bool IsMissing(string text) => text.ToUpperInvariant()
        is "" or "NA" or "N/A" or "NAN" or "NULL" or "#N/A" or "#NA" or "<NA>" or "\\N" or "N.A." or "#N/A N/A";

    /// <summary>Why a cell cannot be used as a number. The place, if any, starts with a space.</summary>
    public static string Explain(string text, string place)
    {
        string subject = text.Quoted() + place;
        bool isNaN = text.Contains("nan", StringComparison.OrdinalIgnoreCase);
        return KindOf(text, NumberStyle.Plain) switch
        {
            CellKind.Empty => $"the cell{place} is empty",
            CellKind.Missing when !isNaN => $"{subject} is a missing value",
            CellKind.Missing or CellKind.Infinite => $"{subject} is not finite",
            CellKind.Complex => $"{subject} is not a real number",
            _ => $"{subject} is not a number",
        };
    }

    /// <summary>Trims, and replaces typographic and full-width characters by plain ones.</summary>
    public static string Fold(string text) =>
        Ascii.IsValid(text) ? text.Trim().Trim('\0') : string.Concat(text.Select(FoldLetter)).Trim();

    private static char FoldLetter(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - FullWidthOffset),
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-', // the minus sign, hyphens and dashes
        '\u2019' => '\'', // the typographic apostrophe
        '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\0' => ' ', // marks that have no width
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    private static CellKind KindWithoutDigits(string cell)
    {
        if (IsMissing(cell) || IsMissingAmongNumbers(cell))
            return CellKind.Missing;
        bool isInfinity = cell.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY" or "∞";
        return isInfinity ? CellKind.Infinite : CellKind.Text;
    }

    /// <summary>These are fair names for a category, and so mean "missing" only among numbers.</summary>
    private static bool IsMissingAmongNumbers(string cell) => cell.ToUpperInvariant()
        is "-NAN" or "+NAN" or "NONE" or "NIL" or "MISSING" or "?" or "." or ".." or "-" or "--" or "#NULL!" or "#NV";

    /// <summary>Older Microsoft C libraries print an infinity as 1.#INF, and NaN as 1.#IND or 1.#QNAN.</summary>
    private static CellKind KindInVisualC(string cell)
    {
        if (cell.Contains("1.#INF", StringComparison.Ordinal))
            return CellKind.Infinite;
        return cell.TrimStart('-') is "1.#IND" or "1.#QNAN" ? CellKind.Missing : CellKind.Text;
    }
}

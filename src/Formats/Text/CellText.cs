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
        if (style.Markers.MatchAmongNumbers(cell))
            return CellKind.Missing;
        if (!cell.AsSpan().ContainsAnyInRange('0', '9'))
            return IsInfinity(cell) ? CellKind.Infinite : CellKind.Text;
        if (cell.Contains("1.#INF", StringComparison.Ordinal)) // from older Microsoft C libraries
            return CellKind.Infinite;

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

    /// <summary>Such as #DIV/0! and #NAME?.</summary>
    public static bool IsSpreadsheetError(string cell) => cell is ['#', .., '!' or '?'];

    /// <summary>Why a cell cannot be used as a number. The place, if any, starts with a space.</summary>
    public static string Explain(string text, string place, MissingMarkers? markers = null)
    {
        string subject = text.Quoted() + place;
        bool isNaN = text.Contains("nan", StringComparison.OrdinalIgnoreCase);
        return KindOf(text, NumberStyle.Plain with { Markers = markers ?? MissingMarkers.Usual }) switch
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

    private static bool IsInfinity(string cell) =>
        cell.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY" or "∞";
}

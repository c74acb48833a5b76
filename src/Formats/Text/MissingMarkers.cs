using System.Globalization;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>The cells that stand for a missing value: the usual ones, or else those of --missing.</summary>
internal sealed class MissingMarkers
{
    /// <summary>Eurostat follows its colon with a few flags, as in ": c" for confidential.</summary>
    private const int MostFlags = 4;

    private readonly string[]? _given;

    private MissingMarkers(string[]? given)
    {
        _given = given;
        Numbers = given is null ? [] : [.. given.Select(NumberOf).Where(double.IsFinite)];
    }

    public static MissingMarkers Usual { get; } = new(given: null);

    public bool AreUsual => _given is null;

    /// <summary>The markers that are numbers, such as -99. They match however the number is written.</summary>
    public double[] Numbers { get; }

    public static MissingMarkers Of(ReadOptions options) => options.Missing is { } given
        ? new([.. given.Select(CellText.Fold).Where(cell => cell.Length > 0)])
        : Usual;

    /// <summary>The spellings that say "missing" in so many words.</summary>
    public static bool IsPlain(string cell) => cell.ToUpperInvariant()
        is "" or "NA" or "N/A" or "NAN" or "NULL" or "#N/A" or "#NA" or "<NA>" or "\\N" or "N.A." or "#N/A N/A"
        or "#NULL!";

    /// <summary>Stata's and SAS's .a to .z, and Eurostat's colon with flags.</summary>
    public static bool IsLettered(string cell) => cell switch
    {
        ['.', char reason] => char.IsAsciiLetter(reason) || reason == '_',
        [':', _, ..] => AreFlags(cell[1..].TrimStart(' ', '@')),
        _ => false,
    };

    /// <summary>Signs that mean "missing" among numbers, and seldom name a category.</summary>
    public static bool IsSign(string cell) => cell is "?" or "." or ".." or "..." or "…" or ":" || IsLettered(cell);

    /// <summary>Whether a level of a text column is a marker.</summary>
    public bool MatchLevel(string level)
    {
        if (_given is null)
            return IsPlain(level);
        return level.Length == 0 || _given.Contains(CellText.Fold(level)) || IsNumber(level);
    }

    /// <summary>Whether a folded cell, where a number belongs, is a marker.</summary>
    public bool MatchAmongNumbers(string cell)
    {
        if (_given is not null)
            return _given.Contains(cell);
        if (cell.AsSpan().ContainsAnyInRange('0', '9'))
            return cell.AsSpan().TrimStart('-') is "1.#IND" or "1.#QNAN"; // NaN from older Microsoft C libraries
        return IsPlain(cell) || IsSign(cell) || IsFairName(cell);
    }

    /// <summary>
    /// Whether a level that is no marker looks like one. The user has decided that, by saying that there are none.
    /// </summary>
    public bool MayBeOverlooked(string level) =>
        _given is not [] && (IsSign(level) || CellText.IsSpreadsheetError(level) || (!AreUsual && IsPlain(level)));

    /// <summary>Turns the numbers that are markers into NaN.</summary>
    public void Blank(LongArray<double> values)
    {
        foreach (double marker in Numbers)
        {
            for (long row = 0; row < values.Length; row++)
            {
                if (values[row] == marker)
                    values[row] = double.NaN;
            }
        }
    }

    private static bool AreFlags(string flags) => flags.Length <= MostFlags && flags.All(char.IsAsciiLetter);

    /// <summary>These may well name a category, and so mean "missing" only among numbers.</summary>
    private static bool IsFairName(string cell) => cell.ToUpperInvariant()
        is "-NAN" or "+NAN" or "NONE" or "NIL" or "MISSING" or "-" or "--" or "#NV" or "SYSMIS" or "$SYSMIS";

    private static double NumberOf(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    private bool IsNumber(string level) => Numbers.Length > 0 && Numbers.Contains(NumberOf(level));
}

using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Decides whether a column that was read as text is one of numbers after all. A column of numbers with stray words is
/// refused, never made a category.
/// </summary>
internal sealed class LevelReview(
    string name,
    TextOrigin origin,
    List<string> levels,
    LongArray<int> codes,
    RowPlaces places)
{
    /// <summary>More different numbers than this are measurements, not the names of classes.</summary>
    private const int FewLevels = 10;

    /// <summary>Classes seldom have fractions, so this many different ones are measurements too.</summary>
    private const int FewFractions = 3;

    /// <summary>
    /// Among measurements, so few different words are codes such as "refused", however often they occur.
    /// </summary>
    private const int FewWords = 2;

    /// <summary>A column with more levels holds identifiers, which are not worth searching to the end.</summary>
    private const int MostLevelsCompared = 100_000;

    /// <summary>If the column is one of numbers: its first marker, and its first number that may be a code.</summary>
    public (Example? Marker, Example? Code) Doubts { get; private set; }

    /// <summary>If it is one of categories, yet its levels are largely numbers: the first word.</summary>
    public string? WordAmongNumbers { get; private set; }

    public static string StrayCause(string cell, string name, NumberStyle style) =>
        CellText.Explain(cell, $" in the numeric column {name.Quoted()}", style.Markers);

    public static string StrayAdvice(string cell, string name)
    {
        string other = cell is ['#', ..] && !CellText.IsSpreadsheetError(cell)
            ? "if it starts a comment, give --comments yes"
            : $"if it marks a missing value, give --missing {cell.Quoted()}";
        return $"; correct it, leave the column out with --exclude, or give --categorical {name.Quoted()}; {other}";
    }

    /// <summary>Two levels that differ only in letter case, character width or a final point.</summary>
    public static (string, string)? FindLookalikes(List<string> levels)
    {
        Dictionary<string, string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string level in levels.Take(MostLevelsCompared))
        {
            // Single letters, such as a and A, are often meant to differ.
            string key = CellText.Fold(level).TrimEnd('.');
            if (key.Length <= 1)
                continue;
            if (seen.TryGetValue(key, out string? earlier))
                return (earlier, level);
            seen.Add(key, level);
        }

        return null;
    }

    /// <summary>The column's numbers, or null if it is one of categories.</summary>
    public LongArray<double>? AsNumbers()
    {
        double[] values = new double[levels.Count];
        List<int> numbers = [];
        List<int> words = [];
        for (int code = 0; code < levels.Count; code++)
        {
            CellKind kind = CellText.Read(levels[code], origin.Style, out Complex value);
            values[code] = kind == CellKind.Real ? value.Real : double.NaN;
            if (kind == CellKind.Real)
                numbers.Add(code);
            else if (kind is not (CellKind.Missing or CellKind.Empty))
                words.Add(code);
        }

        if (AreCodes(numbers, words))
        {
            words.AddRange(numbers.FindAll(HasBareExponent));
            numbers.RemoveAll(HasBareExponent);
        }

        // Without a number or a plain marker beside them, .c and .h are more likely kinds of file.
        if (levels.Count > 0 && origin.Style.Markers.AreUsual && levels.TrueForAll(MissingMarkers.IsLettered))
            return null;
        if (words.Count == 0)
        {
            Doubts = FindDoubts(values);
            return Decode(values);
        }

        if (AreStray(words, numbers))
            throw Stray(words.Min());
        if (numbers.Count > 1 && words.Count <= Math.Max(FewWords, numbers.Count))
            WordAmongNumbers = levels[words[0]];
        return null;
    }

    private bool HasBareExponent(int code) => CodeLikeNumbers.HasBareExponent(levels[code]);

    /// <summary>Whether the likes of 1D2 and 1E2 are words, which with the others outnumber the numbers.</summary>
    private bool AreCodes(List<int> numbers, List<int> words)
    {
        bool hasSureCode = numbers.Exists(code => CodeLikeNumbers.HasBareD(levels[code]))
            || words.Exists(code => char.IsAsciiDigit(levels[code][0]));
        int bare = numbers.Count(HasBareExponent);
        return hasSureCode && bare + words.Count > numbers.Count - bare;
    }

    private (Example? Marker, Example? Code) FindDoubts(double[] values)
    {
        Example? marker = null;
        Example? code = null;
        foreach ((string level, double value) in levels.Zip(values))
        {
            if (double.IsNaN(value))
                marker ??= new(level);
            else if (CodeLikeNumbers.IsDoubtful(level) || CodeLikeNumbers.IsZeroPadded(level))
                code ??= new(level, value);
        }

        return (marker, code);
    }

    private LongArray<double> Decode(double[] values)
    {
        LongArray<double> column = LongArray.Allocate<double>(codes.Length);
        for (long row = 0; row < codes.Length; row++)
            column[row] = codes[row] < 0 ? double.NaN : values[codes[row]];
        return column;
    }

    /// <summary>Whether the column was meant to hold numbers, given the codes of its words and its numbers.</summary>
    private bool AreStray(List<int> words, List<int> numbers)
    {
        // The counts are one place up, since a missing value's code is −1.
        long[] counts = new long[levels.Count + 1];
        for (long row = 0; row < codes.Length; row++)
            counts[codes[row] + 1]++;
        long numberRows = numbers.Sum(RowsWith);
        long wordRows = words.Sum(RowsWith);
        long measureRows = words.Where(code => IsMeasure(levels[code])).Sum(RowsWith);

        bool halfAreNumbers = 2 * (numberRows + measureRows) >= numberRows + wordRows;
        bool areMeasurements = numbers.Count > FewLevels || numbers.Count(HasFraction) >= FewFractions;
        return halfAreNumbers || (words.Count <= FewWords && areMeasurements);

        bool HasFraction(int code) => levels[code].Contains(origin.Style.Mark, StringComparison.Ordinal);

        long RowsWith(int code) => counts[code + 1];
    }

    /// <summary>A number that could not be read as one: 12%, 3.5 kg, 1+2j, or 1,5 among decimal points.</summary>
    private bool IsMeasure(string level)
    {
        if (level[0] is not ('-' or '+' or '.' or '(' or (>= '0' and <= '9')))
            return false;
        if (CodeLikeNumbers.HasBareExponent(level))
            return false;
        int numberEnd = level.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        string number = level[..numberEnd];
        if (!CellText.IsRealWithEitherMark(number))
            return CellText.KindOf(level, origin.Style) == CellKind.Complex;
        string unit = CellText.Fold(level[numberEnd..]);
        if (unit is "" or "%" || CellText.HasMark(number))
            return true;

        // "36 months" is a fair class if there are few.
        return levels.Count > FewLevels && char.IsWhiteSpace(level[numberEnd]);
    }

    private InvalidInputException Stray(int code)
    {
        long row = 0;
        while (codes[row] != code)
            row++;
        string word = levels[code];
        string advice = CellText.HasMark(word) && CellText.IsRealWithEitherMark(word)
            ? $"{origin.Style.MarkAdvice}; if the column holds codes, give --categorical {name.Quoted()}"
            : StrayAdvice(word, name);
        if (row == 0)
            advice += "; if the line is part of the header, give --header-rows";
        if (row == codes.Length - 1)
            advice += "; if the line is no row of data, give --skip-footer";
        string place = $"{places.Locate(row)}, column {origin.Column}";
        return new InvalidInputException($"{place}: {StrayCause(word, name, origin.Style)}{advice}");
    }
}

using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Decides whether a column that was read as text is one of numbers after all. A column of numbers with stray words is refused, never made a category.</summary>
internal sealed class LevelReview(string name, int column, NumberStyle style, List<string> levels, LongArray<int> codes, RowPlaces places)
{
    /// <summary>More different numbers than this are measurements, not the names of classes.</summary>
    private const int FewLevels = 10;

    public static string StrayCause(string cell, string name) =>
        CellText.Explain(cell, $" in the numeric column {ReadContext.Quote(name)}");

    public static string StrayAdvice(string name) => $"; correct it, leave the column out with --exclude, or give --categorical {ReadContext.Quote(name)}";

    /// <summary>Two levels that differ only in letter case, character width or a final point.</summary>
    public static (string, string)? FindLookalikes(List<string> levels)
    {
        Dictionary<string, string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string level in levels.Take(100_000))
        {
            string key = CellText.Fold(level).TrimEnd('.');
            if (key.Length > 1 && !seen.TryAdd(key, level))
                return (seen[key], level);
        }

        return null;
    }

    /// <summary>The column's numbers, or null if it is one of categories.</summary>
    public LongArray<double>? AsNumbers()
    {
        long[] counts = new long[levels.Count + 1];
        for (long row = 0; row < codes.Length; row++)
            counts[codes[row] + 1]++;
        double[] values = new double[levels.Count];
        long numberRows = 0, wordRows = 0, measureRows = 0;
        int numbers = 0, words = 0, firstWord = -1;
        for (int code = 0; code < levels.Count; code++)
        {
            CellKind kind = CellText.Read(levels[code], style, out Complex value);
            values[code] = kind == CellKind.Real ? value.Real : double.NaN;
            if (kind == CellKind.Real)
                (numbers, numberRows) = (numbers + 1, numberRows + counts[code + 1]);
            if (kind is CellKind.Real or CellKind.Missing or CellKind.Empty)
                continue;
            (words, wordRows, firstWord) = (words + 1, wordRows + counts[code + 1], words == 0 ? code : firstWord);
            measureRows += IsMeasure(levels[code]) ? counts[code + 1] : 0;
        }

        if (words > 0 && (2 * (numberRows + measureRows) >= numberRows + wordRows || (words <= 2 && numbers > FewLevels)))
            throw Stray(firstWord);
        if (words > 0)
            return null;
        LongArray<double> result = LongArray.Allocate<double>(codes.Length);
        for (long row = 0; row < codes.Length; row++)
            result[row] = codes[row] < 0 ? double.NaN : values[codes[row]];
        return result;
    }

    /// <summary>A number that could not be read as one: 12%, 3.5 kg, 1+2j, or 1,5 among decimal points. "36 months" is a fair class if there are few.</summary>
    private bool IsMeasure(string level)
    {
        if (level[0] is not ('-' or '+' or '.' or '(' or (>= '0' and <= '9')))
            return false;
        int end = level.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        string number = level[..end], unit = CellText.Fold(level[end..]);
        return CellText.IsRealWithEitherMark(number)
            ? unit is "" or "%" || number.AsSpan().ContainsAny('.', ',') || (levels.Count > FewLevels && char.IsWhiteSpace(level[end]))
            : CellText.Read(level, style, out _) == CellKind.Complex;
    }

    private InvalidInputException Stray(int code)
    {
        long row = 0;
        while (codes[row] != code)
            row++;
        string advice = CellText.IsRealWithEitherMark(levels[code]) ? $"; the decimal mark was taken to be '{style.Mark}', and --decimal names it" : StrayAdvice(name);
        return new InvalidInputException($"{places.Locate(row)}, column {column}: {StrayCause(levels[code], name)}{advice}");
    }
}

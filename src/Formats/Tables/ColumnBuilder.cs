using System.Globalization;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Where a column stands in a text file, from 1, and how numbers are written there.</summary>
internal sealed record TextOrigin(int Column, NumberStyle Style);

/// <summary>One column of a table as it is read: either numbers, or codes of the texts met so far.</summary>
/// <param name="name">The column's name.</param>
/// <param name="holdsText">Whether codes are appended, and not doubles.</param>
/// <param name="forceCategorical">Whether it was asked for as categories, whatever it holds.</param>
/// <param name="expectedRows">How much room to reserve.</param>
internal sealed class ColumnBuilder(string name, bool holdsText, bool forceCategorical, long expectedRows) : IDisposable
{
    private readonly MemoryStore _store = new(expectedRows * (holdsText ? sizeof(int) : sizeof(double)));
    private readonly Dictionary<string, int> _codes = [];
    private readonly List<string> _levels = [];

    public string Name => name;

    public bool HoldsText => holdsText;

    /// <summary>Null for a format whose columns have types.</summary>
    public TextOrigin? Origin { get; init; }

    /// <summary>Whether the format says that the texts are dates or times, which the user is then told.</summary>
    public bool HoldsTimes { get; init; }

    /// <summary>Makes categories of numbers.</summary>
    public static CategoricalColumn Categorize(string name, LongArray<double> values)
    {
        using ColumnBuilder builder = new(name, holdsText: true, forceCategorical: true, values.Length);
        Dictionary<double, int> codes = new() { [double.NaN] = CategoricalColumn.Missing };
        for (long row = 0; row < values.Length; row++)
        {
            // Adding zero turns −0 into 0.
            double value = values[row] + 0.0;
            if (!codes.TryGetValue(value, out int code))
            {
                code = builder.Intern(value.ToString(CultureInfo.InvariantCulture));
                codes[value] = code;
            }

            builder.Append<int>([code]);
        }

        GC.KeepAlive(values.Owner);
        return builder.WithSortedLevels(builder.Take<int>());
    }

    /// <summary>A level's code, which counts the levels in the order in which they are met.</summary>
    public int Intern(string level)
    {
        if (CellText.IsMissing(level))
            return CategoricalColumn.Missing;
        if (Origin is not null)
            level = WithoutZeroFraction(level, Origin.Style.Mark);
        if (_codes.TryAdd(level, _levels.Count))
            _levels.Add(level);
        return _codes[level];
    }

    /// <summary>Doubles, or codes from <see cref="Intern"/>.</summary>
    public void Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged => _store.Append(values);

    public TableColumn Finish(RowPlaces places, ReadContext context)
    {
        if (!holdsText)
            return forceCategorical ? Categorize(name, Take<double>()) : new NumericColumn(name, Take<double>());
        LongArray<int> codes = Take<int>();
        if (!forceCategorical && Origin is not null)
        {
            LevelReview review = new(name, Origin, _levels, codes, places);
            if (review.AsNumbers() is { } numbers)
                return new NumericColumn(name, numbers);
        }

        if (!forceCategorical && HoldsTimes && _levels.Count > 0)
        {
            context.Note(
                $"the column {name.Quoted()} holds dates or times, which count as categories and not as a trend; "
                + $"leave it out with --exclude, or give --categorical {name.Quoted()}");
        }

        if (LevelReview.FindLookalikes(_levels) is var (one, other))
        {
            context.Note(
                $"the column {name.Quoted()} has both {one.Quoted()} and {other.Quoted()}, "
                + "which count as different levels");
        }

        return WithSortedLevels(codes);
    }

    public void Dispose() => _store.Dispose();

    /// <summary>A spreadsheet may save the category 4 as 4.0.</summary>
    private static string WithoutZeroFraction(string level, char mark)
    {
        string trimmed = level.TrimEnd('0');
        if (trimmed.Length == level.Length || !trimmed.EndsWith(mark))
            return level;
        string whole = trimmed[..^1];
        return long.TryParse(whole, out _) ? whole : level;
    }

    private LongArray<T> Take<T>()
        where T : unmanaged => _store.Take().As<byte>().Slice(0, _store.Length).Cast<T>();

    /// <summary>Renumbers the codes in place.</summary>
    private CategoricalColumn WithSortedLevels(LongArray<int> codes)
    {
        string[] sorted = [.. _levels];
        Array.Sort(sorted, StringComparer.Ordinal);
        int[] sortedCodes = new int[sorted.Length];
        for (int place = 0; place < sorted.Length; place++)
            sortedCodes[_codes[sorted[place]]] = place;
        for (long row = 0; row < codes.Length; row++)
            codes[row] = codes[row] < 0 ? CategoricalColumn.Missing : sortedCodes[codes[row]];
        return new CategoricalColumn(name, codes, sorted);
    }
}

using System.Globalization;
using System.Runtime.InteropServices;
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
    private const int RowsAtOnce = 4096;

    private readonly Dictionary<string, int> _codes = [];
    private readonly List<string> _levels = [];
    private MemoryStore _store = new(expectedRows * (holdsText ? sizeof(int) : sizeof(double)));

    /// <summary>The first text, such as NA, that was taken for a missing value.</summary>
    private string? _markerAmongLevels;

    public string Name => name;

    public bool HoldsText { get; private set; } = holdsText;

    /// <summary>The table sets them, before any value comes.</summary>
    public MissingMarkers Markers { get; set; } = MissingMarkers.Usual;

    /// <summary>The first cell among numbers that was read as missing without saying so.</summary>
    public Example? FirstMarker { get; set; }

    /// <summary>The first cell that was read as a number, but may be a code.</summary>
    public Example? FirstCode { get; set; }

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
        if (Markers.MatchLevel(level))
        {
            if (level.Length > 0)
                _markerAmongLevels ??= level;
            return CategoricalColumn.Missing;
        }

        if (Origin is not null)
            level = WithoutZeroFraction(level, Origin.Style.Mark);
        if (_codes.TryAdd(level, _levels.Count))
            _levels.Add(level);
        return _codes[level];
    }

    /// <summary>Doubles, or codes from <see cref="Intern"/>.</summary>
    public void Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged => _store.Append(values);

    /// <summary>Turns a column of numbers that has only missing values so far into one of text.</summary>
    public bool TryHoldText()
    {
        if (HoldsText)
            return true;
        long rows = _store.Length / sizeof(double);
        double[] run = new double[Math.Min(rows, RowsAtOnce)];
        for (long row = 0; row < rows; row += run.Length)
        {
            Span<double> values = run.AsSpan(0, (int)Math.Min(run.Length, rows - row));
            _store.Read(row * sizeof(double), MemoryMarshal.AsBytes(values));
            if (values.ContainsAnyExcept(double.NaN))
                return false;
        }

        _store.Dispose();
        _store = new(Math.Max(rows, expectedRows) * sizeof(int));
        for (long row = 0; row < rows; row++)
            _store.Append<int>([CategoricalColumn.Missing]);
        HoldsText = true;
        return true;
    }

    public TableColumn Finish(RowPlaces places, ColumnRemarks remarks, ReadContext context)
    {
        if (!HoldsText)
            return FinishNumbers(Take<double>(), remarks);
        LongArray<int> codes = Take<int>();
        if (!forceCategorical && Origin is not null)
        {
            LevelReview review = new(name, Origin, _levels, codes, places);
            if (review.AsNumbers() is { } numbers)
            {
                FirstMarker ??= review.Doubts.Marker;
                FirstCode ??= review.Doubts.Code;
                return FinishNumbers(numbers, remarks);
            }

            if (review.WordAmongNumbers is { } word)
                remarks.Add(Remark.NumbersAsLevels, name, new(word));
        }

        RemarkOnLevels(remarks);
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

    private TableColumn FinishNumbers(LongArray<double> values, ColumnRemarks remarks)
    {
        Markers.Blank(values);
        if (FirstMarker is not null && Markers.AreUsual)
            remarks.Add(Remark.Marker, name, FirstMarker);
        if (FirstCode is not null)
            remarks.Add(Remark.CodeAsNumber, name, FirstCode);
        return forceCategorical ? Categorize(name, values) : new NumericColumn(name, values);
    }

    private void RemarkOnLevels(ColumnRemarks remarks)
    {
        if (_levels.Count == 0)
            return;
        if (Markers.AreUsual && _markerAmongLevels is not null)
            remarks.Add(Remark.Marker, name, new(_markerAmongLevels));
        if (_levels.Find(Markers.MayBeOverlooked) is { } level)
            remarks.Add(Remark.MarkerAsLevel, name, new(level));
        if (!forceCategorical && (HoldsTimes || TimeText.AreTimes(_levels)))
            remarks.Add(Remark.Times, name, new(_levels[0]));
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

using System.Globalization;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>One column of a table as it is read: either numbers, or codes of the texts met so far.</summary>
internal sealed class ColumnBuilder(string name, bool holdsText, bool forced, long expectedRows) : IDisposable
{
    private readonly MemoryStore _store = new(expectedRows * (holdsText ? sizeof(int) : sizeof(double)));
    private readonly Dictionary<string, int> _codes = [];
    private readonly List<string> _levels = [];

    public string Name => name;

    public bool HoldsText => holdsText;

    /// <summary>Where the column stands in a text file, from 1, and how numbers are written there. Null for a format whose columns have types.</summary>
    public (int Column, NumberStyle Style)? Source { get; init; }

    /// <summary>Makes categories of numbers.</summary>
    public static CategoricalColumn Categorize(string name, LongArray<double> values)
    {
        using ColumnBuilder builder = new(name, holdsText: true, forced: true, values.Length);
        Dictionary<double, int> codes = new() { [double.NaN] = CategoricalColumn.Missing };
        for (long row = 0; row < values.Length; row++)
        {
            double value = values[row] + 0.0;
            if (!codes.TryGetValue(value, out int code))
                codes[value] = code = builder.Intern(value.ToString(CultureInfo.InvariantCulture));
            builder.Append<int>([code]);
        }

        GC.KeepAlive(values.Owner);
        return builder.Sorted(builder.Take<int>());
    }

    public int Intern(string level)
    {
        if (CellText.IsMissing(level))
            return CategoricalColumn.Missing;

        // A spreadsheet may save the category 4 as 4.0.
        if (Source is var (_, style) && level.TrimEnd('0') is [.., _, char mark] trimmed && mark == style.Mark && trimmed.Length < level.Length && long.TryParse(trimmed[..^1], out _))
            level = trimmed[..^1];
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
            return forced ? Categorize(name, Take<double>()) : new NumericColumn(name, Take<double>());
        LongArray<int> codes = Take<int>();
        if (!forced && Source is var (column, style) && new LevelReview(name, column, style, _levels, codes, places).AsNumbers() is { } numbers)
            return new NumericColumn(name, numbers);
        if (LevelReview.FindLookalikes(_levels) is var (one, other))
            context.Note($"the column {ReadContext.Quote(name)} has both {ReadContext.Quote(one)} and {ReadContext.Quote(other)}, which count as different levels");
        return Sorted(codes);
    }

    public void Dispose() => _store.Dispose();

    private LongArray<T> Take<T>()
        where T : unmanaged => _store.Take().As<byte>().Slice(0, _store.Length).Cast<T>();

    private CategoricalColumn Sorted(LongArray<int> codes)
    {
        string[] sorted = [.. _levels];
        Array.Sort(sorted, StringComparer.Ordinal);
        int[] ranks = new int[sorted.Length];
        for (int rank = 0; rank < sorted.Length; rank++)
            ranks[_codes[sorted[rank]]] = rank;
        for (long row = 0; row < codes.Length; row++)
            codes[row] = codes[row] < 0 ? CategoricalColumn.Missing : ranks[codes[row]];
        return new CategoricalColumn(name, codes, sorted);
    }
}

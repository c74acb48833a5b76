namespace Plumb.Formats;

/// <summary>The rows of a sample that pass for data: those that have the common width and hold a number.</summary>
internal sealed class SampleBody
{
    private readonly List<SampleRow> _rows;
    private readonly int _width;
    private readonly Dialect _dialect;

    public SampleBody(Sample sample)
    {
        _width = sample.Width;
        _dialect = sample.Dialect;
        _rows = sample.Rows.FindAll(row => row.Count == sample.Width && row.Numbers > 0);
        foreach (SampleRow row in _rows)
        {
            Extent = Math.Max(Extent, row.Extent);
            Filled = Math.Max(Filled, row.Filled);
        }

        int keptColumns = IsEmpty ? 0 : _rows[0].Looks.Count;
        for (int column = 0; column < keptColumns; column++)
        {
            if (IsNumeric(column))
                NumericColumns.Add(column);
        }
    }

    public bool IsEmpty => _rows.Count == 0;

    /// <summary>The largest <see cref="SampleRow.Extent"/>.</summary>
    public int Extent { get; }

    /// <summary>The largest <see cref="SampleRow.Filled"/>.</summary>
    public int Filled { get; }

    /// <summary>The columns that have numbers, and no more texts than numbers.</summary>
    public List<int> NumericColumns { get; } = [];

    public bool StartsWithNumbers => NumericColumns.Contains(0);

    public bool StartsWithLabels => !StartsWithNumbers && Any(row => row.Looks[0].IsText());

    /// <summary>The first column that is not an empty margin.</summary>
    public int FirstFilled => _rows.Min(row => row.Looks.FindIndex(look => look != Look.Empty));

    /// <summary>Whether no row follows right upon another, so that an empty line sets nothing apart.</summary>
    public bool IsDoubleSpaced =>
        _rows.Count > 1 && _rows.Zip(_rows.Skip(1)).All(pair => pair.Second.Start > pair.First.End);

    public int Count(Func<SampleRow, bool> condition) => _rows.Count(condition);

    public bool Any(Predicate<SampleRow> condition) => _rows.Exists(condition);

    public bool Mostly(Func<SampleRow, bool> condition) => 2 * Count(condition) > _rows.Count;

    /// <summary>Whether a line has the rows' width, and numbers or missing values where they have numbers.</summary>
    public bool Fits(ReadOnlySpan<byte> line)
    {
        if (!line.ContainsAnyInRange((byte)'0', (byte)'9') || line.Count(_dialect.Delimiter) < Extent - 1)
            return false;
        CellCursor cursor = new(line, firstLine: 0, _dialect.Delimiter, CommentRule.None);
        cursor.NextRow();
        int column = 0;
        for (; !cursor.RowEnded; column++)
        {
            if (column < _width && cursor.TryNumber(out _))
                continue;
            ReadOnlySpan<byte> cell = cursor.NextCell();
            if (column >= _width && !cell.IsEmpty)
                return false;
            if (NumericColumns.Contains(column) && IsText(cell))
                return false;
        }

        return column >= Extent && !cursor.HasBrokenQuote;

        bool IsText(ReadOnlySpan<byte> cell) =>
            CellLooks.Of(cell, TextEncodings.Decode(cell), spacesSeparateThousands: true, _dialect.Markers).IsText();
    }

    /// <summary>Whether the rows start as R's do: with names that differ, in quotes that no other number has.</summary>
    public bool HasQuotedRowNames() => HasRowNames()
        && _rows.TrueForAll(row => row.StartsQuoted && row.QuotedNumbers == (row.Looks[0] == Look.Number ? 1 : 0))
        && NumericColumns.Exists(column => column > 0);

    public bool CountsRowsFromOne() => SampleRow.CountUp(_rows.ConvertAll(row => row.Cells[0]), from: 1);

    /// <summary>Whether the first column holds texts that all differ, or else counts the rows.</summary>
    public bool HasRowNames()
    {
        List<string> names = _rows.ConvertAll(row => row.Cells[0]);
        if (!StartsWithNumbers || _rows.TrueForAll(row => row.StartsQuoted))
            return names.Distinct().Count() == names.Count;

        // In a smaller table, the data may count up by chance.
        if (names.Count <= 2 || _width <= 2)
            return false;
        return SampleRow.CountUp(names, from: 0) || SampleRow.CountUp(names, from: 1);
    }

    private bool IsNumeric(int column)
    {
        int numbers = _rows.Count(row => row.Looks[column] == Look.Number);
        int texts = _rows.Count(row => row.Looks[column].IsText());
        return numbers > 0 && numbers >= texts;
    }
}

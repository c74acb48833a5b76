namespace Plumb.Formats;

/// <summary>The rows of a sample that pass for data: those that have the common width and hold a number.</summary>
internal sealed class SampleBody
{
    private readonly List<SampleRow> _rows;
    private readonly int _width;

    public SampleBody(Sample sample)
    {
        _width = sample.Width;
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

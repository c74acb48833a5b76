using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Regression;

/// <summary>A value of the design matrix, in a row of the table and one of its predictor's terms.</summary>
internal readonly record struct Entry(long Row, int Term, double Value);

/// <summary>The terms that one column adds to a model. It has at most one entry in each row.</summary>
internal abstract class Predictor(IReadOnlyList<string> terms)
{
    public IReadOnlyList<string> Terms { get; } = terms;

    /// <summary>
    /// Writes the entries that are not zero in the rows from first up to end, and returns their count.
    /// Rows with a missing value may be among them.
    /// </summary>
    public abstract int Read(long first, long end, Span<Entry> entries);
}

internal sealed class InterceptPredictor() : Predictor(["(intercept)"])
{
    public override int Read(long first, long end, Span<Entry> entries)
    {
        for (long row = first; row < end; row++)
            entries[(int)(row - first)] = new(row, Term: 0, Value: 1);
        return (int)(end - first);
    }
}

internal sealed class NumericPredictor(NumericColumn column) : Predictor([column.Name])
{
    public override int Read(long first, long end, Span<Entry> entries)
    {
        ReadOnlySpan<double> values = column.Values.Span(first, (int)(end - first));
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != 0)
                entries[count++] = new(first + i, Term: 0, values[i]);
        }

        return count;
    }
}

internal sealed class SparsePredictor(SparseColumn column) : Predictor([column.Name])
{
    public override int Read(long first, long end, Span<Entry> entries)
    {
        ReadOnlySpan<int> rows = column.Rows.Span();
        int found = rows.BinarySearch((int)first);
        int start = found < 0 ? ~found : found;
        int count = 0;
        for (int i = start; i < rows.Length && rows[i] < end; i++)
        {
            if (column.Values[i] != 0)
                entries[count++] = new(rows[i], Term: 0, column.Values[i]);
        }

        return count;
    }
}

/// <summary>An indicator for each level but the first, among the levels that the model's rows have.</summary>
internal sealed class CategoricalPredictor : Predictor
{
    private const int NoTerm = -1;

    private readonly LongArray<int> _codes;
    private readonly int[] _termOfLevel;

    public CategoricalPredictor(CategoricalColumn column, int[] levels)
        : base([.. levels.Skip(1).Select(level => $"{column.Name}={column.Levels[level]}")])
    {
        Baseline = column.Levels[levels[0]];
        _codes = column.Codes;
        _termOfLevel = new int[column.Levels.Count];
        Array.Fill(_termOfLevel, NoTerm);
        for (int i = 1; i < levels.Length; i++)
            _termOfLevel[levels[i]] = i - 1;
    }

    public string Baseline { get; }

    public override int Read(long first, long end, Span<Entry> entries)
    {
        ReadOnlySpan<int> codes = _codes.Span(first, (int)(end - first));
        int count = 0;
        for (int i = 0; i < codes.Length; i++)
        {
            if (codes[i] != CategoricalColumn.Missing && _termOfLevel[codes[i]] != NoTerm)
                entries[count++] = new(first + i, _termOfLevel[codes[i]], Value: 1);
        }

        return count;
    }
}

using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Regression;

/// <summary>The rows of a table that have a value in all of a model's columns, with their target and weights.</summary>
internal sealed class ModelFrame
{
    /// <summary>The position of a row that is left out.</summary>
    public const long Dropped = -1;

    public ModelFrame(Table table, RegressionOptions options)
    {
        Table = table;
        Columns = new(table, options);
        LongArray<double> target = Numbers(Columns.Target, "the target");
        LongArray<double>? weights = Columns.Weights is null ? null : Numbers(Columns.Weights, "the weights");

        Positions = LongArray.Allocate<long>(table.Rows);
        DropIncompleteRows(options.Names);
        Rows = NumberKeptRows();
        if (table.Rows == 0)
            throw table.Refusal("the table has no rows");
        if (Rows == 0)
            throw table.Refusal("every row has a missing value in one of the model's columns");

        Target = Kept(target);
        Observations = Rows;
        if (weights is { } given)
        {
            Weights = Kept(given);
            Observations = CountPositive(given, Columns.Weights!.Name);
        }
    }

    public Table Table { get; }

    public ModelColumns Columns { get; }

    /// <summary>For each row of the table, its row in the model, or <see cref="Dropped"/>.</summary>
    public LongArray<long> Positions { get; }

    /// <summary>The rows kept.</summary>
    public long Rows { get; }

    /// <summary>The rows that count: those kept, less any of weight zero.</summary>
    public long Observations { get; }

    public LongArray<double> Target { get; }

    public LongArray<double>? Weights { get; }

    /// <summary>The levels, in order, that occur in the rows kept.</summary>
    public int[] LevelsOf(CategoricalColumn column)
    {
        bool[] seen = new bool[column.Levels.Count];
        for (long row = 0; row < Positions.Length; row++)
        {
            if (Positions[row] != Dropped)
                seen[column.Codes[row]] = true;
        }

        return [.. Enumerable.Range(0, seen.Length).Where(level => seen[level])];
    }

    private LongArray<double> Numbers(TableColumn column, string role)
    {
        if (column is NumericColumn numeric)
            return numeric.Values;
        if (column is CategoricalColumn text)
        {
            throw Table.Refusal(
                $"{role} must be numbers, but '{text.Name}' holds categories: {NameList.Of(text.Levels)}");
        }

        SparseColumn sparse = (SparseColumn)column;
        LongArray<double> values = LongArray.Allocate<double>(Table.Rows);
        for (long i = 0; i < sparse.Rows.Length; i++)
            values[sparse.Rows[i]] = sparse.Values[i];
        return values;
    }

    private void DropIncompleteRows(OptionNames names)
    {
        foreach (TableColumn column in Columns.All)
        {
            long missing = column switch
            {
                NumericColumn numeric => DropMissing(numeric.Values),
                CategoricalColumn categorical => DropMissing(categorical.Codes),
                _ => 0,
            };
            if (missing > 0 && missing == Table.Rows)
            {
                throw Table.Refusal(
                    $"the column '{column.Name}' has no values; choose another, or leave it out with {names.Exclude}");
            }
        }
    }

    /// <summary>Returns how many values are missing.</summary>
    private long DropMissing(LongArray<double> values)
    {
        LongArray<long> positions = Positions;
        long missing = 0;
        for (long row = 0; row < positions.Length; row++)
        {
            if (double.IsNaN(values[row]))
            {
                positions[row] = Dropped;
                missing++;
            }
        }

        return missing;
    }

    /// <summary>Returns how many codes are missing.</summary>
    private long DropMissing(LongArray<int> codes)
    {
        LongArray<long> positions = Positions;
        long missing = 0;
        for (long row = 0; row < positions.Length; row++)
        {
            if (codes[row] == CategoricalColumn.Missing)
            {
                positions[row] = Dropped;
                missing++;
            }
        }

        return missing;
    }

    /// <summary>Gives each row that is left its position, and returns their count.</summary>
    private long NumberKeptRows()
    {
        LongArray<long> positions = Positions;
        long kept = 0;
        for (long row = 0; row < positions.Length; row++)
        {
            if (positions[row] != Dropped)
                positions[row] = kept++;
        }

        return kept;
    }

    private LongArray<double> Kept(LongArray<double> values)
    {
        LongArray<double> kept = LongArray.Allocate<double>(Rows);
        for (long row = 0; row < Table.Rows; row++)
        {
            if (Positions[row] != Dropped)
                kept[Positions[row]] = values[row];
        }

        return kept;
    }

    /// <summary>Counts the rows kept that have a weight. A negative one is refused even in a dropped row.</summary>
    private long CountPositive(LongArray<double> weights, string name)
    {
        long positive = 0;
        for (long row = 0; row < Table.Rows; row++)
        {
            if (weights[row] < 0)
            {
                throw new InvalidInputException(
                    $"{Table.Locate(row)}, column '{name}': a weight must be 0 or more, not {weights[row]}");
            }

            if (weights[row] > 0 && Positions[row] != Dropped)
                positive++;
        }

        if (positive == 0)
            throw Table.Refusal($"every weight in '{name}' is zero");
        return positive;
    }
}

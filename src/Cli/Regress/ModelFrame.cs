using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Cli.Regress;

/// <summary>The columns of a table that a model uses, and the rows that have a value in all of them.</summary>
internal sealed class ModelFrame
{
    /// <summary>The position of a row that is left out.</summary>
    public const long Dropped = -1;

    public ModelFrame(Table table, ModelSpec spec)
    {
        Table = table;
        TableColumn target = table.Find(spec.Target ?? table.DefaultTarget ?? throw Refusal($"--target is missing; the columns are {Listing.Of([.. table.Columns.Select(column => column.Name)])}"));
        TableColumn? weights = spec.Weights is null ? null : table.Find(spec.Weights);
        Columns = Choose(spec, target, weights);
        TargetName = target.Name;
        LongArray<double> y = Numbers(target, "the target");
        LongArray<double>? w = weights is null ? null : Numbers(weights, "the weights");

        Positions = LongArray.Allocate<long>(table.Rows);
        foreach (TableColumn column in Columns.Append(target).Append(weights).OfType<TableColumn>())
            DropMissing(column);
        for (long row = 0; row < table.Rows; row++)
        {
            if (Positions[row] != Dropped)
                Positions[row] = Rows++;
        }

        if (Rows == 0)
            throw Refusal(table.Rows == 0 ? "the table has no rows" : "every row has a missing value in one of the model's columns");
        Target = Kept(y);
        Weights = w is { } all ? Kept(all) : null;
        Observations = w is { } given ? CountWeighted(given, weights!.Name) : Rows;
    }

    public Table Table { get; }

    /// <summary>The predictors.</summary>
    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>For each row of the table, its row in the model, or <see cref="Dropped"/>.</summary>
    public LongArray<long> Positions { get; }

    public long Rows { get; }

    /// <summary>The rows that count: those kept, less any of weight zero.</summary>
    public long Observations { get; }

    public string TargetName { get; }

    public LongArray<double> Target { get; }

    public LongArray<double>? Weights { get; }

    public CommandException Refusal(string cause) => new(ExitCode.BadInput, $"{Table.Name}: {cause}");

    private List<TableColumn> Choose(ModelSpec spec, TableColumn target, TableColumn? weights)
    {
        HashSet<TableColumn> leftOut = new(spec.Excluded.Select(Table.Find), ReferenceEqualityComparer.Instance);
        if (leftOut.Contains(target) || (weights is not null && leftOut.Contains(weights)))
            throw Refusal("--exclude names the target or the weights");
        if (spec.Columns is null)
            return [.. Table.Columns.Where(column => !ReferenceEquals(column, target) && !ReferenceEquals(column, weights) && !leftOut.Contains(column))];

        HashSet<TableColumn> seen = new(ReferenceEqualityComparer.Instance);
        List<TableColumn> named = [.. spec.Columns.Select(Table.Find)];
        foreach (TableColumn column in named)
        {
            if (ReferenceEquals(column, target))
                throw Refusal($"'{column.Name}' is the target, so it cannot be among --columns");
            if (!seen.Add(column))
                throw Refusal($"--columns names '{column.Name}' twice");
        }

        return [.. named.Where(column => !leftOut.Contains(column))];
    }

    private LongArray<double> Numbers(TableColumn column, string part)
    {
        if (column is NumericColumn numeric)
            return numeric.Values;
        if (column is CategoricalColumn text)
            throw Refusal($"{part} must be numbers, but '{text.Name}' holds categories: {Listing.Of(text.Levels)}");
        SparseColumn sparse = (SparseColumn)column;
        LongArray<double> values = LongArray.Allocate<double>(Table.Rows);
        for (long i = 0; i < sparse.Rows.Length; i++)
            values[sparse.Rows[i]] = sparse.Values[i];
        return values;
    }

    private void DropMissing(TableColumn column)
    {
        LongArray<long> positions = Positions;
        long missing = 0;
        if (column is NumericColumn { Values: var values })
        {
            for (long row = 0; row < positions.Length; row++)
            {
                if (double.IsNaN(values[row]))
                    (positions[row], missing) = (Dropped, missing + 1);
            }
        }
        else if (column is CategoricalColumn { Codes: var codes })
        {
            for (long row = 0; row < positions.Length; row++)
            {
                if (codes[row] == CategoricalColumn.Missing)
                    (positions[row], missing) = (Dropped, missing + 1);
            }
        }

        if (missing > 0 && missing == positions.Length)
            throw Refusal($"the column '{column.Name}' has no values; choose another, or leave it out with --exclude");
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

    private long CountWeighted(LongArray<double> weights, string name)
    {
        long positive = 0;
        for (long row = 0; row < Table.Rows; row++)
        {
            if (weights[row] < 0)
                throw new CommandException(ExitCode.BadInput, $"{Table.Locate(row)}, column '{name}': a weight must be 0 or more, not {weights[row]}");
            if (weights[row] > 0 && Positions[row] != Dropped)
                positive++;
        }

        return positive > 0 ? positive : throw Refusal($"every weight in '{name}' is zero");
    }
}

using Plumb.Formats;

namespace Plumb.Regression;

/// <summary>The columns of a table that a model uses, each in its role.</summary>
internal sealed class ModelColumns
{
    private readonly Table _table;
    private readonly RegressionOptions _options;

    public ModelColumns(Table table, RegressionOptions options)
    {
        _table = table;
        _options = options;
        Target = FindTarget();
        Weights = options.Weights is null ? null : table.Find(options.Weights);

        HashSet<TableColumn> excluded = FindExcluded();
        IEnumerable<TableColumn> candidates = options.Columns is { } names
            ? FindNamed(names)
            : table.Columns.Where(column => !IsTargetOrWeights(column));
        Predictors = [.. candidates.Where(column => !excluded.Contains(column))];
    }

    public TableColumn Target { get; }

    public TableColumn? Weights { get; }

    public IReadOnlyList<TableColumn> Predictors { get; }

    public IEnumerable<TableColumn> All => Predictors.Append(Target).Append(Weights).OfType<TableColumn>();

    private bool IsTargetOrWeights(TableColumn column) =>
        ReferenceEquals(column, Target) || ReferenceEquals(column, Weights);

    private TableColumn FindTarget()
    {
        if ((_options.Target ?? _table.DefaultTarget) is { } name)
            return _table.Find(name);
        string columns = NameList.Of([.. _table.Columns.Select(column => column.Name)]);
        throw _table.Refusal($"{_options.Names.Target} is missing; the columns are {columns}");
    }

    private HashSet<TableColumn> FindExcluded()
    {
        HashSet<TableColumn> excluded = new(_options.Exclude.Select(_table.Find), ReferenceEqualityComparer.Instance);
        if (excluded.Any(IsTargetOrWeights))
            throw _table.Refusal($"{_options.Names.Exclude} names the target or the weights");
        return excluded;
    }

    private List<TableColumn> FindNamed(IReadOnlyList<string> names)
    {
        List<TableColumn> named = [.. names.Select(_table.Find)];
        HashSet<TableColumn> seen = new(ReferenceEqualityComparer.Instance);
        foreach (TableColumn column in named)
        {
            if (ReferenceEquals(column, Target))
                throw _table.Refusal($"'{column.Name}' is the target, so it cannot be among {_options.Names.Columns}");
            if (!seen.Add(column))
                throw _table.Refusal($"{_options.Names.Columns} names '{column.Name}' twice");
        }

        return named;
    }
}

using Plumb.Formats;

namespace Plumb.Regression;

/// <summary>The columns of a table that a model uses, each in its role.</summary>
internal sealed class ModelColumns
{
    private readonly Table _table;
    private readonly RegressionOptions _options;
    private readonly HashSet<string> _excluded;

    public ModelColumns(Table table, RegressionOptions options)
    {
        _table = table;
        _options = options;
        _excluded = [.. options.Exclude.Select(table.NameOf)];
        Target = FindTarget();
        Weights = options.Weights is null ? null : FindTargetOrWeights(options.Weights);
        Predictors = options.Columns is { } names
            ? FindNamed(names)
            : [.. table.Columns.Where(column => !IsTargetOrWeights(column) && !_excluded.Contains(column.Name))];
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
            return FindTargetOrWeights(name);
        string columns = NameList.Of([.. _table.Columns.Select(column => column.Name)]);
        throw _table.Refusal($"{_options.Names.Target} is missing; the columns are {columns}");
    }

    private TableColumn FindTargetOrWeights(string name) => IsExcluded(name)
        ? throw _table.Refusal($"{_options.Names.Exclude} names the target or the weights")
        : _table.Find(name);

    private bool IsExcluded(string name) => _excluded.Contains(_table.NameOf(name));

    private List<TableColumn> FindNamed(IReadOnlyList<string> names)
    {
        List<TableColumn> named = [.. names.Where(name => !IsExcluded(name)).Select(_table.Find)];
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

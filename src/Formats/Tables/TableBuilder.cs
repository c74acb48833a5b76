using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Gathers the wanted columns of a table from one shard after another.</summary>
internal sealed class TableBuilder(TableRequest request, ReadContext context) : IDisposable
{
    private const int ShownNames = 5;

    private readonly Owned<ColumnBuilder> _columns = [];
    private ColumnNames? _firstNames;

    public RowPlaces Places { get; } = new();

    private bool WantsAll => request.Columns is null;

    /// <summary>
    /// The builder for each of a shard's columns, or null where it is not wanted. The first shard's are created; a
    /// later shard's are found by name.
    /// </summary>
    public ColumnBuilder?[] Match(ColumnNames names, Func<WantedColumn, ColumnBuilder> create, ReadContext shard)
    {
        int width = names.Names.Length;
        ColumnBuilder?[] builders = new ColumnBuilder?[width];
        if (_firstNames is null)
        {
            _firstNames = names;
            foreach (WantedColumn wanted in names.Select(request))
                builders[wanted.Index] = _columns.Keep(create(wanted));
            MissingMarkers markers = MissingMarkers.Of(context.Options);
            _columns.ForEach(column => column.Markers = markers);
            return builders;
        }

        foreach (ColumnBuilder column in _columns)
            builders[names.Find(column.Name)] = column;
        bool twoFoundOne = builders.Count(builder => builder is not null) != _columns.Count;
        int firstWidth = _firstNames.Names.Length;
        if (twoFoundOne || (WantsAll && width != firstWidth))
            throw shard.Fault($"this shard's {width} columns are not the {firstWidth} of the first shard");
        return builders;
    }

    public Table Finish()
    {
        if (_firstNames is null || Places.Rows == 0)
            throw context.Fault("the table has no rows");
        ColumnRemarks remarks = new();
        List<TableColumn> columns = _columns.ConvertAll(column => column.Finish(Places, remarks, context));
        remarks.Tell(context);
        List<string> empty = WantsAll ? RemoveEmpty(columns) : [];
        return new Table
        {
            Name = context.Name,
            Places = Places,
            Columns = columns,
            FileColumns = _firstNames.Names,
            EmptyColumns = empty,
        };
    }

    public void Dispose() => _columns.Dispose();

    private static bool IsEmpty(TableColumn column)
    {
        if (column is not NumericColumn { Values: LongArray<double> values })
            return column is CategoricalColumn { Levels.Count: 0 };
        long row = 0;
        while (row < values.Length && double.IsNaN(values[row]))
            row++;
        return row == values.Length;
    }

    /// <summary>One empty column would otherwise cost every row. Returns the names of those removed.</summary>
    private List<string> RemoveEmpty(List<TableColumn> columns)
    {
        List<string> empty = columns.FindAll(IsEmpty).ConvertAll(column => column.Name);
        if (empty.Count > 0)
        {
            string shown = string.Join(", ", empty.Take(ShownNames).Select(Quoting.Quoted));
            string rest = empty.Count > ShownNames ? " and more" : "";
            context.Note($"left out {shown}{rest}, with no values at all");
            columns.RemoveAll(IsEmpty);
        }

        return empty;
    }
}

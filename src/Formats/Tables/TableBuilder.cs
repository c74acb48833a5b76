using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Gathers the wanted columns of a table from one shard after another.</summary>
internal sealed class TableBuilder(TableRequest request, ReadContext context) : IDisposable
{
    private readonly Owned<ColumnBuilder> _columns = [];
    private int? _width;

    public RowPlaces Places { get; } = new();

    public bool WantsAll => request.Columns is null;

    /// <summary>The builder for each of a shard's columns, or null if it is not wanted. The first shard's are made by create(place, forced categorical).</summary>
    public ColumnBuilder?[] Match(ColumnNames names, Func<int, bool, ColumnBuilder> create, ReadContext shard)
    {
        ColumnBuilder?[] builders = new ColumnBuilder?[names.Names.Length];
        if (_width is null)
        {
            _width = builders.Length;
            foreach ((int index, bool categorical) in names.Select(request))
                _columns.Add(builders[index] = create(index, categorical));
            return builders;
        }

        foreach (ColumnBuilder column in _columns)
            builders[names.Find(column.Name)] = column;
        return builders.Count(builder => builder is not null) == _columns.Count && (builders.Length == _width || !WantsAll)
            ? builders
            : throw shard.Fault($"this shard's {builders.Length} columns are not the {_width} of the first shard");
    }

    public Table Finish()
    {
        if (Places.Rows == 0)
            throw context.Fault("the table has no rows");
        List<TableColumn> columns = _columns.ConvertAll(column => column.Finish(Places, context));

        // One empty column would otherwise cost every row.
        List<string> empty = WantsAll ? columns.FindAll(IsEmpty).ConvertAll(column => column.Name) : [];
        if (empty.Count > 0)
        {
            context.Note($"left out {string.Join(", ", empty.Take(5).Select(ReadContext.Quote))}{(empty.Count > 5 ? " and more" : "")}, with no values at all");
            columns.RemoveAll(IsEmpty);
        }

        return new Table { Name = context.Name, Places = Places, Columns = columns, EmptyColumns = empty };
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
}

using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Gathers the wanted columns of a table from one shard after another.</summary>
internal sealed class TableBuilder(TableRequest request, ReadContext context) : IDisposable
{
    private const int ShownNames = 5;

    /// <summary>The room that a folder's column grows by.</summary>
    private const int FolderRows = 1 << 20;

    private readonly Owned<ColumnBuilder> _columns = [];
    private ColumnNames? _firstNames;

    /// <summary>The Hive folders of the shard at hand, and the columns that they fill.</summary>
    private FolderCell[] _cells = [];
    private List<(FolderCell Cell, ColumnBuilder? Column)> _cellColumns = [];

    public RowPlaces Places { get; } = new();

    private bool WantsAll => request.Columns is null;

    /// <summary>Runs a shard's reader, and then gives its rows the cells that its folders name.</summary>
    public void AddShard(FolderCell[] cells, Action read)
    {
        long rowsBefore = Places.Rows;
        _cells = cells;
        read();
        foreach ((FolderCell cell, ColumnBuilder? column) in _cellColumns)
        {
            if (column is { HoldsText: false })
                throw context.Fault($"{cell.Key.Quoted()} is a column in one shard, and only a key in another");
            column?.AppendRepeated(column.Intern(cell.Value), Places.Rows - rowsBefore);
        }
    }

    /// <summary>
    /// The builder for each of a shard's columns, or null where it is not wanted. The first shard's are created; a
    /// later shard's are found by name.
    /// </summary>
    public ColumnBuilder?[] Match(ColumnNames names, Func<WantedColumn, ColumnBuilder> create, ReadContext shard)
    {
        // Some writers keep a folder's key in the file as well.
        FolderCell[] cells = Array.FindAll(_cells, cell => !names.Names.Any(cell.HasKey));
        int own = names.Names.Length;
        ColumnBuilder?[] builders = MatchAll(names.With(cells.Select(cell => cell.Key)), Create, shard);
        _cellColumns = [.. cells.Zip(builders[own..])];
        return builders[..own];

        // A folder's value is judged as a cell of a text file is.
        ColumnBuilder Create(WantedColumn column) => column.Index < own
            ? create(column)
            : new ColumnBuilder(cells[column.Index - own].Key, holdsText: true, column.Categorical, FolderRows)
            {
                Origin = new TextOrigin(names.ColumnsBefore + column.Index + 1, NumberStyle.Plain),
            };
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

    private ColumnBuilder?[] MatchAll(ColumnNames names, Func<WantedColumn, ColumnBuilder> create, ReadContext shard)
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

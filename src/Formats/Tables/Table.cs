namespace Plumb.Formats;

/// <summary>Named columns of one length, in the file's order. Those that it does not name are x1, x2, …</summary>
internal sealed class Table
{
    private Dictionary<string, TableColumn>? _byName;

    /// <summary>What messages call the file.</summary>
    public required string Name { get; init; }

    public required RowPlaces Places { private get; init; }

    public long Rows => Places.Rows;

    public required IReadOnlyList<TableColumn> Columns { get; init; }

    /// <summary>The names of all the file's columns, whether they were read or not.</summary>
    public required string[] FileColumns { private get; init; }

    /// <summary>The names of the columns that were left out for having no values.</summary>
    public IReadOnlyList<string> EmptyColumns { private get; init; } = [];

    /// <summary>
    /// The column that the format itself marks as the target: "label" for LIBSVM, which is read even if not asked for.
    /// </summary>
    public string? DefaultTarget { get; init; }

    /// <summary>The column of that name, in any letter case. A wrong name is refused with a suggestion.</summary>
    public TableColumn Find(string name)
    {
        _byName ??= Columns.ToDictionary(column => column.Name);
        string exact = NameOf(name);
        if (_byName.TryGetValue(exact, out TableColumn? found))
            return found;
        string cause = EmptyColumns.Contains(exact) ? "has no values" : "is both left out and asked for";
        throw new InvalidInputException($"{Name}: the column {name.Quoted()} {cause}");
    }

    /// <summary>A column's name as the file spells it, whether the column was read or not.</summary>
    public string NameOf(string name) => FileColumns[new ColumnNames(FileColumns, Name).Find(name)];

    /// <summary>
    /// Where a row, counted from 0, stands: "FILE: line 12", or "FILE: row 11" if there are no lines.
    /// </summary>
    public string Locate(long row) => Places.Locate(row);
}

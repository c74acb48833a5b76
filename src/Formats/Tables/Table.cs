namespace Plumb.Formats;

/// <summary>Named columns of one length, in the file's order. Columns that the file does not name are x1, x2, …</summary>
internal sealed class Table
{
    private ColumnNames? _names;

    /// <summary>What messages call the file.</summary>
    public required string Name { get; init; }

    public required RowPlaces Places { private get; init; }

    public long Rows => Places.Rows;

    public required IReadOnlyList<TableColumn> Columns { get; init; }

    /// <summary>The names of the columns that were left out for having no values.</summary>
    public IReadOnlyList<string> EmptyColumns { private get; init; } = [];

    /// <summary>The column that the format itself marks as the target: "label" for LIBSVM, where it is read whether or not it is asked for.</summary>
    public string? DefaultTarget { get; init; }

    /// <summary>The column of that name, in any letter case. A wrong name is refused with a suggestion.</summary>
    public TableColumn Find(string name)
    {
        int index = (_names ??= new ColumnNames([.. Columns.Select(column => column.Name), .. EmptyColumns], Name)).Find(name);
        return index < Columns.Count ? Columns[index] : throw new InvalidInputException($"{Name}: the column {ReadContext.Quote(name)} has no values");
    }

    /// <summary>Where a row, counted from 0, stands: "FILE: line 12", or "FILE: row 11" for a format without lines.</summary>
    public string Locate(long row) => Places.Locate(row);
}

namespace Plumb.Formats.Tests;

/// <summary>Tables are compared as text such as "y: 1 2 | g[a,b]: 1 0".</summary>
internal static class TableText
{
    public static string Describe(Table table) => string.Join(" | ", table.Columns.Select(Describe));

    private static string Describe(TableColumn column) => column switch
    {
        NumericColumn numeric => $"{column.Name}: {string.Join(' ', numeric.Values.Span().ToArray())}",
        CategoricalColumn text =>
            $"{column.Name}[{string.Join(',', text.Levels)}]: {string.Join(' ', text.Codes.Span().ToArray())}",
        SparseColumn sparse => $"{column.Name}: {string.Join(' ', EntriesOf(sparse))}",
        _ => throw new ArgumentException(column.Name),
    };

    private static IEnumerable<string> EntriesOf(SparseColumn column) =>
        column.Rows.Span().ToArray().Select((row, p) => $"{row}={column.Values[p]}");
}

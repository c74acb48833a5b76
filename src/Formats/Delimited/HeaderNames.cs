namespace Plumb.Formats;

/// <summary>Makes the names of so many columns, once they are asked for.</summary>
internal sealed class HeaderNames(TextInput text, Dialect dialect, int columns)
{
    /// <summary>The text must still be at the start of the sample.</summary>
    public Lazy<string[]?> InHeader(SampleRow header, Heading heading)
    {
        List<byte[]> rows = [.. heading.LowerRows.Prepend(header).Select(BytesOf)];
        string[] unnamed = heading.LacksIndexName ? [""] : [];
        return new(() => [.. unnamed.Concat(Join(rows.ConvertAll(Split))).Take(columns)]);
    }

    /// <summary>numpy.savetxt writes its header as a comment. Any other comment gives null.</summary>
    public Lazy<string[]?> InComment(byte[]? comment) =>
        new(() => comment is not null && Split(comment) is { } words && words.Count == columns ? [.. words] : null);

    /// <summary>Whether a comment has a word for each column, so that it does not count as left out.</summary>
    public bool IsHeader(byte[]? comment) =>
        SampleRow.Split(comment, firstLine: 0, dialect, 1) is [{ Numbers: 0 } row] && row.Count == columns;

    private byte[] BytesOf(SampleRow row) => text.Peek()[row.Start..row.End].ToArray();

    private List<string> Split(byte[] row)
    {
        List<string> names = [];
        CellCursor cursor = dialect.Cursor(row, firstLine: 0);
        cursor.NextRow();
        while (!cursor.RowEnded)
        {
            string name = text.DecodeLabel(cursor.NextCell());
            names.Add(Labels.Clean(name, cursor.WasQuoted));
        }

        return names;
    }

    /// <summary>
    /// The columns' names: the first row's cells, or, where those are shared by several columns, the cells of all the
    /// rows joined.
    /// </summary>
    private List<string> Join(List<List<string>> rows)
    {
        List<string> top = rows[0];
        if (rows.Count == 1)
            return top;

        // Unless the user counts it in, a top row with gaps passes for a title.
        bool fillsGaps = text.Context.Options.HeaderRows is not null;
        List<string> named = top.FindAll(name => name.Length > 0);
        bool hasGaps = fillsGaps && top.SkipWhile(name => name.Length == 0).Contains("");
        if (named.Distinct().Count() == named.Count && !hasGaps)
            return top;

        List<string> names = [];
        string group = "";
        for (int column = 0; column < top.Count; column++)
        {
            IEnumerable<string> lower = rows.Skip(1).Select(row => row.ElementAtOrDefault(column) ?? "");
            string below = string.Join(' ', lower.Where(cell => cell.Length > 0));

            // A spreadsheet saves a merged cell in its first column alone.
            if (top[column].Length > 0 || below.Length == 0)
                group = top[column];
            bool isIndex = column == 0 && top[0].Length == 0 && !fillsGaps;
            names.Add(isIndex ? "" : $"{group} {below}".Trim());
        }

        return names;
    }
}

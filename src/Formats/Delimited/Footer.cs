namespace Plumb.Formats;

/// <summary>
/// Finds the notes below a table: the lines after its last row, from the first on that cannot be a row, not even one
/// that was cut short or has a stray word.
/// </summary>
internal sealed class Footer(Sample sample)
{
    /// <summary>So much of a file's end is searched, and so has to be held back from the parsers.</summary>
    public const int MostBytes = 1 << 14;

    /// <summary>So many words are a sentence, even where they fill every column.</summary>
    private const int SentenceWords = 3;

    private static readonly string[] Openers =
        ["source:", "sources:", "note:", "notes:", "footnotes:", "copyright ", "©", "(c) "];

    private static readonly string[] Totals =
        ["total", "totals", "total:", "grand total", "sum", "mean", "average", "all", "overall"];

    private readonly SampleBody _body = sample.Body;

    /// <summary>Ends a text that is all held above its notes. --skip-footer takes the place of this.</summary>
    public static bool TryCut(TextInput text, Sample sample)
    {
        if (text.Context.Options.SkipFooter is not null || sample.Body.IsEmpty)
            return false;
        ReadOnlySpan<byte> lines = text.Peek();
        Footer footer = new(sample);
        if (footer.FindLastRow(lines) is not (int end, var lastRow))
            return false;
        if (lastRow is not null && footer.IsTotal(lastRow))
        {
            text.Context.Note(
                $"read the last row, {TextOf(lastRow).Quoted()}, as data; "
                + "if it sums up the others, leave it out with --skip-footer");
        }

        if (footer.FindFirstNote(lines, end) is not { } first)
            return false;

        long firstLine = text.Line + lines[..first.Start].Count((byte)'\n');
        int count = lines[first.Start..].Count((byte)'\n');
        string place = count == 1 ? $"line {firstLine}" : $"lines {firstLine} to {firstLine + count - 1}";
        text.Context.Note($"skipped {place} below the table ({first.Text.Quoted()}); --skip-footer overrides that");
        text.EndAt(first.Start);
        return true;
    }

    private static string TextOf(SampleRow row) => string.Join(' ', row.Cells).Trim();

    private static bool HasOpener(SampleRow row) =>
        Array.Exists(Openers, opener => TextOf(row).StartsWith(opener, StringComparison.OrdinalIgnoreCase));

    /// <summary>Such as "* provisional", "(5 rows)", "-----" and "Last update: May".</summary>
    private static bool IsMarkedAsNote(SampleRow row) =>
        TextOf(row) is ['*' or '†' or '(' or '[', _, ..] or ['-' or '=' or '_', '-' or '=' or '_', _, ..]
        || TextOf(row).Contains(": ", StringComparison.Ordinal);

    private static int CountWords(SampleRow row) => TextOf(row).Split(' ').Count(word => word.Any(char.IsLetter));

    /// <summary>What is left of 1.5e-3 looks like a word.</summary>
    private static bool MayBeCutNumber(string cell) =>
        cell.AsSpan().TrimStart("+-.") is [>= '0' and <= '9', ..] && !cell.Contains(' ', StringComparison.Ordinal);

    private bool IsTotal(SampleRow row)
    {
        int first = _body.FirstFilled;
        if (row.LookAt(first) == Look.Empty)
            return row.Numbers > 0 && IsOnlyRowWithoutLabel(first);
        if (row.LookAt(first) != Look.Word || !Totals.Contains(row.Cells[first], StringComparer.OrdinalIgnoreCase))
            return false;

        // It may be a level like any other. The sample may hold the last row itself.
        return _body.Count(other => other.Cells[first] == row.Cells[first]) <= 1;
    }

    /// <summary>A spreadsheet's sums often have none. The sample may hold that row itself.</summary>
    private bool IsOnlyRowWithoutLabel(int column) =>
        _body.Mostly(row => row.LookAt(column).IsText()) && _body.Count(row => row.LookAt(column) == Look.Empty) <= 1;

    private (int Start, string Text)? FindFirstNote(ReadOnlySpan<byte> lines, int end)
    {
        int previousEnd = 0;
        foreach (SampleRow row in SampleRow.Split(lines[end..], firstLine: 0, sample.Dialect, int.MaxValue))
        {
            if (StartsNotes(row, isBelowGap: row.Start > previousEnd && !_body.IsDoubleSpaced))
            {
                // The lines may all be within the quotes of the last row.
                int start = end + row.Start;
                bool endsRow = CellCursor.WholeRows(lines[..start], sample.Dialect) == start;
                return endsRow ? (start, TextOf(row)) : null;
            }

            previousEnd = row.End;
        }

        return null;
    }

    /// <summary>Goes up line by line. Null if no row is near the end; a very long one is not split.</summary>
    private (int End, SampleRow? Row)? FindLastRow(ReadOnlySpan<byte> lines)
    {
        int end = lines.Length;
        while (end > 0 && lines.Length - end < MostBytes)
        {
            int start = lines[..(end - 1)].LastIndexOf((byte)'\n') + 1;
            if (end - start > MostBytes)
                return (end, null);
            if (SampleRow.Split(lines[start..end], firstLine: 0, sample.Dialect, 1) is [{ } row] && MayBeData(row))
                return (end, row);
            end = start;
        }

        return null;
    }

    /// <summary>Whether a row has more values than it has texts where numbers belong.</summary>
    private bool MayBeData(SampleRow row)
    {
        if (HasOpener(row) && !_body.Mostly(HasOpener))
            return false;
        if (row.Extent > row.Looks.Count)
            return true;
        int values = row.Looks.Count(look => look is Look.Number or Look.Missing);
        int strays = _body.NumericColumns.Count(column => row.LookAt(column).IsText());
        return values > strays || (values == strays && row.LookAt(_body.FirstFilled) == Look.Number);
    }

    private bool StartsNotes(SampleRow row, bool isBelowGap)
    {
        int first = row.Looks.FindIndex(look => look != Look.Empty);
        if (!row.LookAt(first).IsText() || MayBeCutNumber(row.Cells[first]))
            return false;
        if (isBelowGap || (HasOpener(row) && !_body.Mostly(HasOpener)))
            return true;
        if (row.Numbers > 0)
            return false;
        if (IsMarkedAsNote(row) && !_body.Any(IsMarkedAsNote))
            return true;

        // Where the rows start with labels, any words may be one of those, and the rest of the row lost.
        if (!_body.NumericColumns.Contains(first))
            return false;
        return row.Filled < _body.Filled ? CountWords(row) > 1 : row.Cells[first].Split(' ').Length >= SentenceWords;
    }
}

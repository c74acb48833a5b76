namespace Plumb.Formats;

/// <summary>
/// A header with a cell less than the rows: either R has left out the name of the first column, or the rows end in a
/// delimiter. Taking one for the other moves every name.
/// </summary>
internal static class ShortHeader
{
    /// <summary>In a shorter table, the data may count up or all differ by chance.</summary>
    private const int TellingRows = 10;

    private static readonly string[] LabelWords =
        ["id", "no", "nr", "#", "index", "row", "obs", "case", "name", "label", "key"];

    public static bool LacksIndexName(SampleRow header, Sample sample, ReadOptions options)
    {
        SampleBody body = sample.Body;
        if (header.Cells[0].Length == 0 || body.IsEmpty)
            return false;
        if (header.Count != sample.Width - 1 && header.Count != body.Extent - 1)
            return false;

        // It names every column that has values, which R's does only if the last one is empty.
        if (header.Extent >= body.Extent)
        {
            bool mayBeFromR = body.HasQuotedRowNames() && !NamesLabels(header);
            return mayBeFromR && (options.IndexColumn ?? body.CountsRowsFromOne());
        }

        if (options.IndexColumn is { } given)
            return given;

        // A few rows may have a stray remark after their last delimiter. Numbers there are a column with many gaps.
        bool endsInNumbers = body.Count(row => row.LookAt(header.Extent) == Look.Number) > 1;
        bool endsInRemarks = !endsInNumbers && body.Mostly(row => row.Extent <= header.Extent);
        return endsInRemarks ? body.HasQuotedRowNames() : body.HasRowNames();
    }

    /// <summary>Tells the user if a header that was taken as it stands may be R's after all.</summary>
    public static void NoteDoubt(SampleRow header, Sample sample, ReadContext context)
    {
        SampleBody body = sample.Body;
        if (header.Count != sample.Width - 1 || context.Options.IndexColumn is not null || NamesLabels(header))
            return;
        if (body.HasQuotedRowNames())
        {
            context.Note(
                "left out the empty cell at the end of each row; "
                + "if it is a column, and the first holds R's row names, give --index-column yes");
        }
        else if (body.Count(row => row.Extent <= header.Extent) >= TellingRows && body.HasRowNames())
        {
            context.Note(
                $"took the first column for {header.Cells[0].Quoted()}, and left out the empty cell at the end of each "
                + "row; if the first holds row labels without a name, put a delimiter before the header; "
                + "--index-column no confirms that it does not");
        }
    }

    /// <summary>Whether the first name is one that people give to row labels, which then lack none.</summary>
    private static bool NamesLabels(SampleRow header)
    {
        string lastWord = header.Cells[0].TrimEnd('.').Split(' ', '_', '.')[^1];
        return LabelWords.Contains(lastWord, StringComparer.OrdinalIgnoreCase);
    }
}

namespace Plumb.Formats;

/// <summary>
/// A header with a cell less than the rows: either R has left out the name of the first column, or the rows end in a
/// delimiter. Taking one for the other moves every name.
/// </summary>
internal static class ShortHeader
{
    public static bool LacksIndexName(SampleRow header, Sample sample, ReadOptions options)
    {
        SampleBody body = sample.Body;
        if (header.Cells[0].Length == 0 || body.IsEmpty)
            return false;
        if (header.Count != sample.Width - 1 && header.Count != body.Extent - 1)
            return false;

        // It names every column that has values, which R's does only if the last one is empty.
        if (header.Extent >= body.Extent)
            return body.HasQuotedRowNames() && (options.IndexColumn ?? body.CountsRowsFromOne());
        if (options.IndexColumn is { } given)
            return given;

        // A few rows may have a stray remark after their last delimiter.
        return body.Mostly(row => row.Extent <= header.Extent) ? body.HasQuotedRowNames() : body.HasRowNames();
    }

    /// <summary>Tells the user if a header that was taken as it stands may be R's after all.</summary>
    public static void NoteDoubt(SampleRow header, Sample sample, ReadContext context)
    {
        if (header.Count != sample.Width - 1 || context.Options.IndexColumn is not null)
            return;
        if (!sample.Body.HasQuotedRowNames())
            return;
        context.Note(
            "left out the empty cell at the end of each row; "
            + "if it is a column, and the first holds R's row names, give --index-column yes");
    }
}

namespace Plumb.Formats;

/// <summary>Takes a file's sample, with the rows that start with # in it, and the notes below the data out.</summary>
internal static class Sampling
{
    /// <summary>A title, a header and two rows, however long they are.</summary>
    private const int LeastLines = 4;

    /// <summary>Leaves the text at the start of the sample.</summary>
    public static Sample Take(TextInput text, Preamble preamble, bool commaIsMark)
    {
        ReadOptions options = text.Context.Options;
        Dialect dialect = new(Delimiter: 0, CommentRule.Of(options), MissingMarkers.Of(options));
        int commentLines = text.Peek()[..preamble.LeftBytes].Count((byte)'\n');
        ReadOnlySpan<byte> below = text.Peek(commentLines + LeastLines)[preamble.LeftBytes..];
        Sample sample = Sample.Take(below, text.Line + commentLines, dialect, preamble.Delimiter, commaIsMark);

        // Above a title or a header, a comment is no row.
        bool startsWithData = sample.Body.Any(row => row == sample.Rows[0]);
        bool hasHashLines = below.IndexOf("\n#"u8) >= 0;
        if (options.Comments is null && LabelledRows(sample, below, hasHashLines) is { } labelled)
            dialect = labelled.Dialect with { Comments = CommentRule.Sparing(labelled.Body) };
        else
            dialect = sample.Dialect;
        preamble.PassComments(startsWithData ? dialect.Comments : sample.Dialect.Comments);
        sample = hasHashLines || preamble.LeftBytes > 0
            ? new Sample(text.Peek(), text.Line, dialect)
            : sample.Under(dialect.Comments);

        // In a short file, the notes may have swayed the choice of the delimiter.
        if (text.IsAllHeld && Footer.TryCut(text, sample))
            sample = Sample.Take(text.Peek(), text.Line, dialect, preamble.Delimiter, commaIsMark);
        return sample;
    }

    /// <summary>A sample whose rows start with labels, if the file's do. Between spaces, "# 1" is two cells.</summary>
    private static Sample? LabelledRows(Sample sample, ReadOnlySpan<byte> lines, bool hasHashLines)
    {
        // Every row below the header may start with #.
        if (sample.Body.IsEmpty && hasHashLines)
            sample = new Sample(lines, firstLine: 1, sample.Dialect with { Comments = CommentRule.None });
        return sample.Delimiter != ' ' && sample.Body.StartsWithLabels ? sample : null;
    }
}

namespace Plumb.Formats;

/// <summary>Tells the comments of a delimited file from rows whose first cell starts with #.</summary>
internal sealed class CommentRule
{
    private readonly bool? _given;

    /// <summary>If there is one, a line that looks like a comment but fits these rows is one of them.</summary>
    private readonly SampleBody? _labelledRows;

    private CommentRule(bool? given, SampleBody? labelledRows = null)
    {
        _given = given;
        _labelledRows = labelledRows;
    }

    public static CommentRule Usual { get; } = new(given: null);

    public static CommentRule None { get; } = new(given: false);

    public static CommentRule Of(ReadOptions options) => options.Comments is { } given ? new(given) : Usual;

    /// <summary>For a table whose first column holds labels, among which "# 1" is as good as any.</summary>
    public static CommentRule Sparing(SampleBody labelledRows) => new(given: null, labelledRows);

    /// <summary>
    /// "#" alone, doubled or before a blank, and a Markdown fence. Cells such as #N/A and #1 are data.
    /// </summary>
    public static bool LooksLikeComment(ReadOnlySpan<byte> line) => line switch
    {
        // A spreadsheet shows #### for a number that is too wide for its column.
        [(byte)'#', _, (byte)'#', (byte)'#', ..] => false,
        [(byte)'#', (byte)' ' or (byte)'\r' or (byte)'\n' or (byte)'#', ..] => true,
        [(byte)'`', (byte)'`', (byte)'`', ..] => true,
        _ => false,
    };

    /// <summary>Whether the first of some whole lines is a comment.</summary>
    public bool IsComment(ReadOnlySpan<byte> lines)
    {
        if (_given is { } given)
            return given && (lines.StartsWith((byte)'#') || LooksLikeComment(lines));
        if (!LooksLikeComment(lines))
            return false;
        return _labelledRows is null || !_labelledRows.Fits(lines[..(lines.IndexOf((byte)'\n') + 1)]);
    }
}

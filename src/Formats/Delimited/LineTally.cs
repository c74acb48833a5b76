namespace Plumb.Formats;

/// <summary>The lines that were passed over, or kept against their looks, of which the user is told.</summary>
internal sealed class LineTally
{
    private Lines _comments;
    private Lines _hashRows;
    private Lines _emptyRows;

    /// <summary>The line of the last row of data.</summary>
    public long LastRow { private get; set; }

    public void AddComment(long line) => _comments += new Lines(line, 1);

    /// <summary>A row of data that looks like a comment.</summary>
    public void AddHashRow(long line) => _hashRows += new Lines(line, 1);

    /// <summary>A row of bare delimiters.</summary>
    public void AddEmptyRow(long line) => _emptyRows += new Lines(line, 1);

    /// <summary>Adds the tally of the lines that come next.</summary>
    public void Add(LineTally next)
    {
        _comments += next._comments;
        _hashRows += next._hashRows;
        _emptyRows += next._emptyRows;
        LastRow = Math.Max(LastRow, next.LastRow);
    }

    /// <summary>Takes back the last comment, which has turned out to be the header.</summary>
    public void RemoveLastComment() => _comments = _comments with { Count = _comments.Count - 1 };

    public void Tell(ReadContext context)
    {
        bool isSettled = context.Options.Comments is not null;
        if (_comments.Count > 0 && !isSettled)
        {
            context.Note(
                $"skipped {_comments.Describe("comment")}; "
                + "--comments no reads such lines as data, and --comments yes confirms it");
        }

        if (_hashRows.Count > 0 && !isSettled)
        {
            context.Note(
                $"read {_hashRows.Describe("row")} as data, in spite of the # at the start; "
                + "--comments yes leaves such lines out, and --comments no confirms it");
        }

        // Those below the data are only the rest of a spreadsheet.
        if (_emptyRows.Count > 0 && _emptyRows.First < LastRow)
            context.Note($"skipped {_emptyRows.Describe("empty row")}");
    }

    private readonly record struct Lines(long First, long Count)
    {
        public static Lines operator +(Lines earlier, Lines later) =>
            new(earlier.Count > 0 ? earlier.First : later.First, earlier.Count + later.Count);

        public string Describe(string noun) =>
            Count == 1 ? $"the {noun} on line {First}" : $"{Count} {noun}s from line {First} on";
    }
}

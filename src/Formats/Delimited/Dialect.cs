namespace Plumb.Formats;

/// <summary>What it takes to split a text into rows and cells, and to tell what they look like.</summary>
internal sealed record Dialect(byte Delimiter, CommentRule Comments, MissingMarkers Markers)
{
    public CellCursor Cursor(ReadOnlySpan<byte> lines, long firstLine) => new(lines, firstLine, Delimiter, Comments);
}

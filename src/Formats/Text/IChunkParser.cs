namespace Plumb.Formats;

/// <summary>
/// One thread's parser for chunks, which are runs of whole lines of a text file. It keeps its buffers from chunk to
/// chunk, and for a plain number it neither allocates nor calls a delegate.
/// </summary>
internal interface IChunkParser
{
    /// <summary>Runs beside other parsers, so it changes only its own state. The last line too ends in LF.</summary>
    void Parse(ReadOnlySpan<byte> lines, long firstLine);

    /// <summary>Hands over what was found. Chunks are delivered one at a time, in the file's order.</summary>
    void Deliver();
}

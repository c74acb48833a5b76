namespace Plumb.Formats;

/// <summary>Shows a stream's first bytes without using them up, so that a pipe can be told by its content.</summary>
internal sealed class PeekStream : ForwardStream
{
    /// <summary>Enough for any signature, and to tell an encoding by.</summary>
    private const int HeadBytes = 512;

    private readonly Stream _inner;
    private readonly byte[] _head = new byte[HeadBytes];
    private readonly int _headLength;

    public PeekStream(Stream inner)
    {
        _inner = inner;
        _headLength = inner.ReadAtLeast(_head, _head.Length, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headLength);

    public long Consumed { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (Consumed < _headLength)
        {
            count = Math.Min(buffer.Length, _headLength - (int)Consumed);
            Head.Slice((int)Consumed, count).CopyTo(buffer);
        }
        else
        {
            // A terminal would wait for a second end of input.
            count = _headLength < _head.Length ? 0 : _inner.Read(buffer);
        }

        Consumed += count;
        return count;
    }
}

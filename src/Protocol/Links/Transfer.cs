namespace Plumb.Protocol;

/// <summary>An envelope, and how much of its payload has been sent or received.</summary>
internal sealed class Transfer(Envelope envelope)
{
    public Envelope Envelope => envelope;

    public long Position { get; private set; }

    public long BytesLeft => (envelope.Payload?.Length ?? 0) - Position;

    /// <summary>The length of the whole payload, or <see cref="Frame.NoPayload"/>.</summary>
    public long PayloadBytes => envelope.Payload?.Length ?? Frame.NoPayload;

    /// <summary>What goes before the next bytes: the message at first, and then nothing.</summary>
    public ReadOnlyMemory<byte> NextHead => Position == 0 ? envelope.Head : default;

    /// <summary>An envelope that is about to arrive, with room for its payload.</summary>
    public static Transfer Incoming(long channel, long call, ReadOnlyMemory<byte> head, long payloadBytes) =>
        new(new(channel, call, head, payloadBytes < 0 ? null : new Payload(payloadBytes)));

    /// <summary>Moves past the payload's next bytes, and returns them.</summary>
    public Span<byte> Advance(int count)
    {
        long start = Position;
        Position += count;
        return envelope.Payload is { } payload ? payload.Bytes.Span(start, count) : [];
    }
}

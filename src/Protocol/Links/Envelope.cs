namespace Plumb.Protocol;

/// <summary>An encoded message with its bulk data, of any size. Whoever has the envelope owns the payload.</summary>
/// <param name="Channel">Envelopes of one channel arrive in order; those of different channels pass each other.</param>
/// <param name="Call">Positive for a request, the negative of that for its reply, and 0 where no reply is due.</param>
internal sealed record Envelope(long Channel, long Call, ReadOnlyMemory<byte> Head, Payload? Payload)
{
    public long Size => Head.Length + (Payload?.Length ?? 0);
}

namespace Plumb.Protocol;

/// <summary>
/// An encoded message with its bulk data, of any size. Whoever has the envelope owns the payload.
/// Akka has a type of this name for its mailboxes; this one stays among the links, which do not refer to Akka.
/// </summary>
/// <param name="Channel">Envelopes of one channel arrive in order; those of different ones pass each other.</param>
/// <param name="Call">Positive for a request, the negative of that for its reply, or <see cref="NoCall"/>.</param>
/// <param name="Head">The message, which must fit in one frame.</param>
internal sealed record Envelope(long Channel, long Call, ReadOnlyMemory<byte> Head, Payload? Payload)
{
    /// <summary>Marks a notice, to which no reply is due.</summary>
    public const long NoCall = 0;

    public bool IsReply => Call < 0;

    public long Size => Head.Length + (Payload?.Length ?? 0);
}

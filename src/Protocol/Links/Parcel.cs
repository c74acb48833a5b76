namespace Plumb.Protocol;

/// <summary>An encoded message with its bulk data, of any size. Whoever has the parcel owns the payload.</summary>
/// <param name="Lane">Parcels of one lane arrive in order; those of different lanes pass each other.</param>
/// <param name="Call">Positive for a request, the negative of that for its reply, and 0 where no reply is due.</param>
internal sealed record Parcel(long Lane, long Call, ReadOnlyMemory<byte> Head, Payload? Payload)
{
    public long Size => Head.Length + (Payload?.Length ?? 0);
}

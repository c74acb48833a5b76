using System.Buffers;
using System.Runtime.InteropServices;

namespace Plumb.Protocol;

/// <summary>
/// Writes chunks to a bulk connection. Small ones are gathered into one call to the system, and large ones go straight
/// from their payloads. One thread uses it at a time.
/// </summary>
internal sealed class ChunkWriter(Stream connection)
{
    // Up to here, copying costs less than a further call.
    private const int GatheredBytes = 64 << 10;

    private readonly ArrayBufferWriter<byte> _gathered = new();

    /// <summary>Takes the transfer's next chunk. Its bytes are not needed afterwards.</summary>
    public void Write(Transfer transfer)
    {
        Envelope envelope = transfer.Envelope;
        ReadOnlySpan<byte> head = transfer.NextHead.Span;
        ReadOnlySpan<byte> data = transfer.Advance((int)Math.Min(ChunkHeader.MaxDataBytes, transfer.BytesLeft));
        ChunkHeader header = new(envelope.Channel, envelope.Call, transfer.PayloadBytes, head.Length, data.Length);
        _gathered.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<ChunkHeader>(in header)));
        _gathered.Write(head);
        if (_gathered.WrittenCount + data.Length <= GatheredBytes)
        {
            _gathered.Write(data);
            return;
        }
        Flush();
        connection.Write(data);
    }

    public void Flush()
    {
        if (_gathered.WrittenCount > 0)
            connection.Write(_gathered.WrittenSpan);
        _gathered.ResetWrittenCount();
    }
}

using System.Runtime.InteropServices;

namespace Plumb.Protocol;

/// <summary>Reads envelopes from a bulk connection, straight into their payloads. One thread owns it.</summary>
internal sealed class ChunkReader(Stream connection) : IDisposable
{
    // A small envelope takes one call to the system. Longer reads pass the buffer by.
    private const int BufferBytes = 16 << 10;

    private readonly BufferedStream _stream = new(connection, BufferBytes);

    // Each channel has at most one envelope under way.
    private readonly Dictionary<long, Transfer> _incoming = [];

    /// <summary>Reads one chunk, and returns the envelope that it completes, if any.</summary>
    public Envelope? Read()
    {
        Span<byte> bytes = stackalloc byte[ChunkHeader.Bytes];
        _stream.ReadExactly(bytes);
        var header = MemoryMarshal.Read<ChunkHeader>(bytes);
        if (!header.IsWellFormed)
            throw Damaged();
        if (!_incoming.TryGetValue(header.Channel, out Transfer? transfer))
        {
            byte[] head = new byte[header.HeadBytes];
            _stream.ReadExactly(head);
            transfer = Transfer.Incoming(header.Channel, header.Call, head, header.PayloadBytes);
            _incoming[header.Channel] = transfer;
        }
        if (header.DataBytes > transfer.BytesLeft)
            throw Damaged();
        _stream.ReadExactly(transfer.Advance(header.DataBytes));
        if (transfer.BytesLeft > 0)
            return null;
        _incoming.Remove(header.Channel);
        return transfer.Envelope;
    }

    public void Dispose()
    {
        foreach (Transfer transfer in _incoming.Values)
            transfer.Envelope.Payload?.Dispose();
        _stream.Dispose();
    }

    private static InvalidDataException Damaged() => new("what arrived is not an envelope");
}

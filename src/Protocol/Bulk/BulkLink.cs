using System.Buffers;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Plumb.Protocol;

/// <summary>
/// One end of a stream of envelopes over a connection of its own, which moves them without Akka's copies and
/// hand-offs. TCP does the flow control and the repeats; a connection that breaks or stays silent is given up.
/// </summary>
/// <remarks>
/// A thread of its own reads. Whoever sets <c>_isWriting</c> writes, outside the lock, until it clears that again.
/// <c>_gate</c> guards the outbox and the flags. Sockets block, which spares each message a trip through the pool.
/// </remarks>
/// <param name="stream">The socket's, with TLS if the cluster has it.</param>
/// <param name="patience">The silence after which a link that owes a reply counts as broken.</param>
internal sealed class BulkLink(Socket socket, Stream stream, TimeSpan patience) : ILink
{
    // A socket that says it can be written takes this much without blocking.
    private const int SmallBytes = 8 << 10;

    // Up to here, copying the data behind its header costs less than a second call to the system.
    private const int JoinedBytes = 64 << 10;

    private const long PingCall = 1;

    private readonly Lock _gate = new();
    private readonly Outbox _outbox = new();
    private bool _isWriting;
    private bool _closed;
    private string? _cause;
    private int _silentTicks;

    /// <summary>Starts to read, for a peer that closes when the link breaks.</summary>
    /// <param name="onBroken">Hears why, before any open call is abandoned. It is not called after a close.</param>
    public Peer Start(
        Action<Peer, Delivery> handle,
        Action<string>? onBroken = null,
        Action<IMessage, long>? count = null)
    {
        Peer peer = new(this, handle, count);
        new Thread(Serve) { IsBackground = true, Name = "plumb bulk" }.UnsafeStart();
        return peer;

        void Serve()
        {
            ReadUntilEnd(peer);
            if (_cause is { } cause)
                onBroken?.Invoke(cause);
            peer.Close();
        }
    }

    public void Send(Envelope envelope)
    {
        lock (_gate)
        {
            if (_closed)
            {
                envelope.Payload?.Dispose();
                return;
            }
            _outbox.Add(envelope);
            if (_isWriting)
                return;
            _isWriting = true;
        }
        bool hasMore = envelope.Size > SmallBytes || !HasRoom() || WriteNext();
        if (hasMore)
            WorkThreads.Start(WriteAll);
    }

    /// <summary>Silence is counted in ticks, so that a pause of this process is not held against the other.</summary>
    public void Tick(bool awaitsReply)
    {
        if (!awaitsReply)
        {
            Volatile.Write(ref _silentTicks, 0);
            return;
        }
        int ticks = Interlocked.Increment(ref _silentTicks);
        if (ticks * ClusterSystem.TickInterval > patience)
            End($"it was silent for {patience.TotalSeconds:0.#} s");
        else if (ticks > 1)
            Send(new(ChunkHeader.PingChannel, PingCall, Head: default, Payload: null));
    }

    public void Close() => End(cause: null);

    private static string Explain(Exception error) =>
        error is EndOfStreamException ? "it was closed" : error.GetBaseException().Message;

    private void ReadUntilEnd(Peer peer)
    {
        using ChunkReader reader = new(stream);
        try
        {
            while (true)
            {
                Envelope? envelope = reader.Read();
                Volatile.Write(ref _silentTicks, 0);
                if (envelope is { Channel: ChunkHeader.PingChannel, Call: PingCall })
                    Send(envelope with { Call = -PingCall });
                else if (envelope is { Channel: not ChunkHeader.PingChannel })
                    peer.Receive(envelope);
            }
        }
        catch (Exception error)
        {
            End(Explain(error));
        }
    }

    private bool HasRoom()
    {
        try
        {
            return socket.Poll(0, SelectMode.SelectWrite);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            return false;
        }
    }

    private void WriteAll()
    {
        bool hasMore = true;
        while (hasMore)
            hasMore = WriteNext();
    }

    /// <summary>Writes one chunk. If there is no more, the caller is no longer the writer.</summary>
    private bool WriteNext()
    {
        Transfer transfer;
        lock (_gate)
            transfer = _outbox.StartTurn();
        try
        {
            WriteChunk(transfer);
        }
        catch (Exception error)
        {
            End(Explain(error));
        }
        lock (_gate)
        {
            _outbox.EndTurn(transfer);
            if (_closed)
                _outbox.Clear();
            _isWriting = !_outbox.IsEmpty;
            return _isWriting;
        }
    }

    private void WriteChunk(Transfer transfer)
    {
        Envelope envelope = transfer.Envelope;
        ReadOnlySpan<byte> head = transfer.NextHead.Span;
        ReadOnlySpan<byte> data = transfer.Advance((int)Math.Min(ChunkHeader.MaxDataBytes, transfer.BytesLeft));
        ChunkHeader header = new(envelope.Channel, envelope.Call, transfer.PayloadBytes, head.Length, data.Length);
        ReadOnlySpan<byte> joined = data.Length <= JoinedBytes ? data : [];
        int length = ChunkHeader.Bytes + head.Length + joined.Length;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        MemoryMarshal.Write(buffer, header);
        head.CopyTo(buffer.AsSpan(ChunkHeader.Bytes));
        joined.CopyTo(buffer.AsSpan(ChunkHeader.Bytes + head.Length));
        stream.Write(buffer, 0, length);
        ArrayPool<byte>.Shared.Return(buffer);
        if (joined.Length < data.Length)
            stream.Write(data);
    }

    /// <summary>The first end counts. It wakes the reader and the writer, which free what they hold.</summary>
    private void End(string? cause)
    {
        lock (_gate)
        {
            if (_closed)
                return;
            _closed = true;
            _cause = cause;
        }
        try
        {
            socket.Shutdown(SocketShutdown.Both);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // It is down already.
        }
        socket.Dispose();
    }
}

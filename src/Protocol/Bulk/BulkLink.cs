using System.Net.Sockets;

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
    private const long PingCall = 1;

    // The most that a caller writes itself, since it may hold a lock.
    private const long CallersBytes = 128 << 10;

    private readonly Lock _gate = new();
    private readonly Outbox _outbox = new();
    private readonly ChunkWriter _writer = new(stream);

    // A socket that says it can be written has a third of its buffer free, so it takes this much without blocking.
    private readonly int _roomBytes = OperatingSystem.IsLinux() ? socket.SendBufferSize / 8 : 0;

    // All that has come since a writer last left the outbox empty.
    private long _burstBytes;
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
        SendWithNext(envelope);
        Flush();
    }

    public void SendWithNext(Envelope envelope)
    {
        lock (_gate)
        {
            if (_closed)
            {
                envelope.Payload?.Dispose();
                return;
            }
            _outbox.Add(envelope);
            _burstBytes += ChunkHeader.Bytes + envelope.Size;
        }
    }

    /// <summary>Silence is counted in ticks, so that a pause of this process is not held against the other.</summary>
    public void Tick(bool awaitsReply)
    {
        Flush();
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

    /// <summary>The caller writes what it can without blocking, which spares a small message another thread.</summary>
    private void Flush()
    {
        lock (_gate)
        {
            if (_isWriting || _outbox.IsEmpty)
                return;
            _isWriting = true;
        }
        bool isDone = HasRoom() && Write(mostBytes: Math.Min(_roomBytes, CallersBytes));
        if (!isDone)
            WorkThreads.Start(() => Write(long.MaxValue));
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

    /// <summary>
    /// Writes until the outbox is empty, and then the caller is no longer the writer. False if it stops short of that,
    /// because more than so many bytes have come in this burst.
    /// </summary>
    private bool Write(long mostBytes)
    {
        try
        {
            while (true)
            {
                while (StartTurn(mostBytes) is { } transfer)
                {
                    _writer.Write(transfer);
                    lock (_gate)
                        _outbox.EndTurn(transfer);
                }
                _writer.Flush();
                lock (_gate)
                {
                    _isWriting = !_outbox.IsEmpty;
                    if (_isWriting && _burstBytes <= mostBytes)
                        continue;
                    if (!_isWriting)
                        _burstBytes = 0;
                    return !_isWriting;
                }
            }
        }
        catch (Exception error)
        {
            End(Explain(error));
            lock (_gate)
                _outbox.Clear();
            return true;
        }
    }

    private Transfer? StartTurn(long mostBytes)
    {
        lock (_gate)
            return _outbox.IsEmpty || _burstBytes > mostBytes ? null : _outbox.StartTurn();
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
            if (!_isWriting)
                _outbox.Clear();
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

namespace Plumb.Protocol;

/// <summary>
/// One end of a stream of envelopes over Akka, which drops large messages and loses any that are under way when a
/// connection breaks. Envelopes are cut into numbered frames, of which only a window is unacknowledged at a time, so bulk
/// data never buries heartbeats, and channels take turns, so it never holds up a small request. Lost frames are sent again.
/// </summary>
internal sealed class Link(long session, Action<Frame> transmit)
{
    /// <summary>With Akka's envelopes, this stays out of the large object heap.</summary>
    public const int ChunkBytes = 76 << 10;
    public const int WindowFrames = 32;
    public const int TicksBeforeResend = 4;
    private const int FramesPerAck = WindowFrames / 4;

    private readonly Lock _gate = new();
    private readonly Dictionary<long, Queue<Transfer>> _outgoing = [];
    private readonly Queue<long> _turns = new();
    private readonly Queue<Frame> _unacknowledged = new();
    private readonly Dictionary<long, Transfer> _incoming = [];
    private long _sent;
    private long _received;
    private int _acksOwed;
    private int _silentTicks;
    private bool _closed;

    public void Send(Envelope envelope)
    {
        lock (_gate)
        {
            if (_closed)
            {
                envelope.Payload?.Dispose();
                return;
            }

            if (!_outgoing.TryGetValue(envelope.Channel, out Queue<Transfer>? channel))
            {
                _outgoing[envelope.Channel] = channel = new();
                _turns.Enqueue(envelope.Channel);
            }

            channel.Enqueue(new(envelope));
            FillWindow();
        }
    }

    /// <summary>Takes a frame from the other end, and returns the envelope that it completes, if any.</summary>
    public Envelope? Receive(Frame frame)
    {
        lock (_gate)
        {
            if (_closed || frame.Session != session)
                return null;
            Envelope? envelope = frame.Sequence == _received + 1 ? Accept(frame) : null;
            if (frame.Sequence != 0)
                _acksOwed++;
            Acknowledge(frame.Ack);
            FillWindow();
            if (_acksOwed >= FramesPerAck)
                SendAck();
            return envelope;
        }
    }

    /// <summary>Call it a few times a second. It sends late acknowledgements, and probes a silent link with its oldest frame alone.</summary>
    public void Tick()
    {
        lock (_gate)
        {
            if (_unacknowledged.TryPeek(out Frame? oldest) && ++_silentTicks % TicksBeforeResend == 0)
                Transmit(oldest);
            if (_acksOwed > 0 && !_closed)
                SendAck();
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            foreach (Transfer transfer in _outgoing.Values.SelectMany(channel => channel).Concat(_incoming.Values))
                transfer.Envelope.Payload?.Dispose();
            _outgoing.Clear();
            _incoming.Clear();
            _unacknowledged.Clear();
        }
    }

    private Envelope? Accept(Frame frame)
    {
        _received++;
        if (!_incoming.Remove(frame.Channel, out Transfer? transfer))
            transfer = new(new(frame.Channel, frame.Call, frame.Head, frame.PayloadBytes < 0 ? null : new(frame.PayloadBytes)));
        frame.Data.Span.CopyTo(transfer.Advance(frame.Data.Length));
        if (transfer.Left == 0)
            return transfer.Envelope;
        _incoming[frame.Channel] = transfer;
        return null;
    }

    private void Acknowledge(long ack)
    {
        if (!_unacknowledged.TryPeek(out Frame? oldest) || oldest.Sequence > ack)
            return;
        while (_unacknowledged.TryPeek(out oldest) && oldest.Sequence <= ack)
            _unacknowledged.Dequeue();

        // The other end throws away whatever follows a gap.
        if (_silentTicks >= TicksBeforeResend)
        {
            foreach (Frame frame in _unacknowledged)
                Transmit(frame);
        }

        _silentTicks = 0;
    }

    private void FillWindow()
    {
        while (_unacknowledged.Count < WindowFrames && _turns.TryDequeue(out long key))
        {
            Queue<Transfer> channel = _outgoing[key];
            Transfer transfer = channel.Peek();
            Envelope envelope = transfer.Envelope;
            ReadOnlyMemory<byte> head = transfer.Position == 0 ? envelope.Head : default;

            // A copy, since Akka may still hold the frame after the payload is freed.
            byte[] data = transfer.Advance((int)Math.Min(ChunkBytes, transfer.Left)).ToArray();
            Frame frame = new(session, ++_sent, _received, key, envelope.Call, envelope.Payload?.Length ?? -1, head, data);
            _unacknowledged.Enqueue(frame);
            Transmit(frame);
            if (transfer.Left == 0)
                channel.Dequeue().Envelope.Payload?.Dispose();
            if (channel.Count > 0)
                _turns.Enqueue(key);
            else
                _outgoing.Remove(key);
        }
    }

    private void SendAck() => Transmit(new(session, 0, _received, 0, 0, -1, default, default));

    private void Transmit(Frame frame)
    {
        _acksOwed = 0;
        transmit(frame.Ack == _received ? frame : frame with { Ack = _received });
    }

    private sealed class Transfer(Envelope envelope)
    {
        public Envelope Envelope => envelope;

        public long Position { get; private set; }

        public long Left => (envelope.Payload?.Length ?? 0) - Position;

        public Span<byte> Advance(int count)
        {
            Position += count;
            return envelope.Payload is { } payload ? payload.Bytes.Span(Position - count, count) : [];
        }
    }
}

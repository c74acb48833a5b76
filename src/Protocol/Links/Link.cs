namespace Plumb.Protocol;

/// <summary>
/// One end of a stream of envelopes over Akka, which drops large messages and loses any that are under way when a
/// connection breaks. Envelopes are cut into numbered frames, and lost frames are sent again. Only a window of frames
/// is unacknowledged at a time, so bulk data never buries heartbeats.
/// </summary>
/// <remarks>Any thread may call it. <c>_gate</c> guards every field.</remarks>
/// <param name="transmit">Called under the lock, which keeps the frames in order, so it must not block.</param>
internal sealed class Link(long session, Action<Frame> transmit) : ILink
{
    /// <summary>With the headers that Akka adds, this stays out of the large object heap.</summary>
    public const int ChunkBytes = 76 << 10;

    /// <summary>About 2.4 MiB, which the socket's buffer takes with room left for heartbeats.</summary>
    public const int WindowFrames = 32;

    public const int TicksBeforeResend = 4;

    // Acknowledged well before the window is used up, the sender need not pause.
    private const int FramesPerAck = WindowFrames / 4;

    private readonly Lock _gate = new();

    // Sending.
    private readonly Outbox _outbox = new();
    private readonly Queue<Frame> _unacknowledged = new();
    private long _lastSent;
    private int _silentTicks;

    // Receiving. Each channel has at most one envelope under way.
    private readonly Dictionary<long, Transfer> _incoming = [];
    private long _lastReceived;
    private int _acksOwed;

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

            _outbox.Add(envelope);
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

            // A repeated frame, or one that follows a gap, is thrown away but still earns an acknowledgement.
            bool isNext = frame.Sequence == _lastReceived + 1;
            Envelope? completed = isNext ? Accept(frame) : null;
            if (frame.Sequence != Frame.AckOnly)
                _acksOwed++;

            ForgetAcknowledged(frame.Ack);
            FillWindow();
            if (_acksOwed >= FramesPerAck)
                SendAck();
            return completed;
        }
    }

    /// <summary>Sends late acknowledgements, and probes a silent link with its oldest frame.</summary>
    public void Tick(bool awaitsReply = true)
    {
        lock (_gate)
        {
            if (_unacknowledged.TryPeek(out Frame? oldest))
            {
                _silentTicks++;
                if (_silentTicks % TicksBeforeResend == 0)
                    Transmit(oldest);
            }

            if (_acksOwed > 0 && !_closed)
                SendAck();
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            foreach (Transfer transfer in _incoming.Values)
                transfer.Envelope.Payload?.Dispose();
            _outbox.Clear();
            _incoming.Clear();
            _unacknowledged.Clear();
        }
    }

    private Envelope? Accept(Frame frame)
    {
        _lastReceived++;
        if (!_incoming.Remove(frame.Channel, out Transfer? transfer))
            transfer = Transfer.Incoming(frame.Channel, frame.Call, frame.Head, frame.PayloadBytes);
        frame.Data.Span.CopyTo(transfer.Advance(frame.Data.Length));
        if (transfer.BytesLeft == 0)
            return transfer.Envelope;
        _incoming[frame.Channel] = transfer;
        return null;
    }

    private void ForgetAcknowledged(long ack)
    {
        if (!IsOldestAcknowledged(ack))
            return;
        while (IsOldestAcknowledged(ack))
            _unacknowledged.Dequeue();

        // If it took a probe to get this answer, the other end has thrown away whatever followed the gap.
        if (_silentTicks >= TicksBeforeResend)
        {
            foreach (Frame frame in _unacknowledged)
                Transmit(frame);
        }

        _silentTicks = 0;
    }

    private bool IsOldestAcknowledged(long ack) => _unacknowledged.TryPeek(out Frame? oldest) && oldest.Sequence <= ack;

    private void FillWindow()
    {
        while (_unacknowledged.Count < WindowFrames && !_outbox.IsEmpty)
        {
            Transfer transfer = _outbox.StartTurn();
            Frame frame = CutFrame(transfer);
            _unacknowledged.Enqueue(frame);
            Transmit(frame);
            _outbox.EndTurn(transfer);
        }
    }

    private Frame CutFrame(Transfer transfer)
    {
        Envelope envelope = transfer.Envelope;
        long payloadBytes = transfer.PayloadBytes;
        ReadOnlyMemory<byte> head = transfer.NextHead;

        // A copy, since Akka may still hold the frame after the payload is freed.
        byte[] data = transfer.Advance((int)Math.Min(ChunkBytes, transfer.BytesLeft)).ToArray();
        _lastSent++;
        return new(session, _lastSent, _lastReceived, envelope.Channel, envelope.Call, payloadBytes, head, data);
    }

    private void SendAck() => Transmit(
        new(session, Frame.AckOnly, _lastReceived, Channel: 0, Call: 0, Frame.NoPayload, Head: default, Data: default));

    /// <summary>Every frame acknowledges all that has arrived, also one that is sent again.</summary>
    private void Transmit(Frame frame)
    {
        _acksOwed = 0;
        transmit(frame.Ack == _lastReceived ? frame : frame with { Ack = _lastReceived });
    }
}

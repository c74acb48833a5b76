namespace Plumb.Protocol;

/// <summary>
/// The envelopes that a link has yet to send. Channels take turns, a chunk each, so that bulk data never holds up a
/// small request. The link's lock guards it.
/// </summary>
internal sealed class Outbox
{
    // A channel is in the table while it has something to send, and in the line unless it is having its turn.
    private readonly Dictionary<long, Queue<Transfer>> _channels = [];
    private readonly Queue<long> _line = new();

    public bool IsEmpty => _channels.Count == 0;

    public void Add(Envelope envelope)
    {
        if (!_channels.TryGetValue(envelope.Channel, out Queue<Transfer>? waiting))
        {
            waiting = new();
            _channels[envelope.Channel] = waiting;
            _line.Enqueue(envelope.Channel);
        }
        waiting.Enqueue(new(envelope));
    }

    /// <summary>The caller sends a chunk of it, and then calls <see cref="EndTurn"/>.</summary>
    public Transfer StartTurn() => _channels[_line.Dequeue()].Peek();

    public void EndTurn(Transfer transfer)
    {
        long channel = transfer.Envelope.Channel;
        Queue<Transfer> waiting = _channels[channel];
        if (transfer.BytesLeft == 0)
            waiting.Dequeue().Envelope.Payload?.Dispose();
        if (waiting.Count > 0)
            _line.Enqueue(channel);
        else
            _channels.Remove(channel);
    }

    public void Clear()
    {
        foreach (Transfer transfer in _channels.Values.SelectMany(waiting => waiting))
            transfer.Envelope.Payload?.Dispose();
        _channels.Clear();
        _line.Clear();
    }
}

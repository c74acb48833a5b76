using System.Collections.Concurrent;

namespace Plumb.Protocol;

/// <summary>A message as it arrived. Disposing frees its payload.</summary>
internal sealed record Delivery(IMessage Message, Payload? Payload = null, long Channel = 0, long Call = 0) : IDisposable
{
    public void Dispose() => Payload?.Dispose();
}

/// <summary>Requests, replies and notices between the coordinator and one node. Whatever sends a payload gives it away.</summary>
/// <param name="count">Hears the bytes of each envelope, with its message, or for a reply with the request's.</param>
internal sealed class Peer(long session, Action<Frame> transmit, Action<IMessage, long>? count = null)
{
    private readonly Link _link = new(session, transmit);
    private readonly ConcurrentDictionary<long, (IMessage Request, Action<Delivery> OnReply)> _calls = new();
    private long _lastCall;
    private volatile bool _closed;

    public void Tell(long channel, IMessage notice) => Send(notice, new(channel, 0, MessageCodec.Encode(notice), null));

    /// <summary>The reply comes exactly once, on a thread that must not be held up. If the link closes first, it is a <see cref="Fault"/>.</summary>
    public void Call(long channel, IMessage request, Payload? payload, Action<Delivery> onReply)
    {
        long call = Interlocked.Increment(ref _lastCall);
        _calls[call] = (request, onReply);
        Send(request, new(channel, call, MessageCodec.Encode(request), payload));
        if (_closed)
            Abandon(call);
    }

    public PendingReply Ask(long channel, IMessage request, Payload? payload = null)
    {
        PendingReply pending = new();
        Call(channel, request, payload, pending.Complete);
        return pending;
    }

    /// <summary>Works out a request's reply away from the actors. What the work throws goes back as a <see cref="Fault"/>.</summary>
    public void Answer(Delivery request, Func<Delivery> work) => WorkThreads.Start(() =>
    {
        Delivery reply;
        try
        {
            reply = work();
        }
        catch (Exception exception)
        {
            reply = new(Fault.From(exception));
        }

        request.Dispose();
        Send(request.Message, new(request.Channel, -request.Call, MessageCodec.Encode(reply.Message), reply.Payload));
    });

    /// <summary>Returns the request or notice that the frame completes, if any. A reply goes to its caller.</summary>
    public Delivery? Receive(Frame frame)
    {
        if (_link.Receive(frame) is not { } envelope)
            return null;
        Delivery delivery = new(MessageCodec.Decode<IMessage>(envelope.Head), envelope.Payload, envelope.Channel, envelope.Call);
        if (envelope.Call >= 0)
        {
            count?.Invoke(delivery.Message, envelope.Size);
            return delivery;
        }

        if (_calls.TryRemove(-envelope.Call, out var call))
        {
            count?.Invoke(call.Request, envelope.Size);
            call.OnReply(delivery);
        }
        else
        {
            delivery.Dispose();
        }

        return null;
    }

    public void Tick() => _link.Tick();

    public void Close()
    {
        _closed = true;
        _link.Close();
        foreach (long call in _calls.Keys)
            Abandon(call);
    }

    private void Send(IMessage counted, Envelope envelope)
    {
        count?.Invoke(counted, envelope.Size);
        _link.Send(envelope);
    }

    private void Abandon(long call)
    {
        if (_calls.TryRemove(call, out var pending))
            pending.OnReply(new(new Fault(FaultKind.Disconnected, "the connection was lost")));
    }
}

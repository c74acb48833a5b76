using System.Collections.Concurrent;

namespace Plumb.Protocol;

/// <summary>
/// Requests, replies and notices between two members, over one link. Whatever sends a payload gives it away.
/// </summary>
/// <remarks>
/// Any thread may call it. The link has its own lock, and whoever removes a call from <c>_calls</c> answers it.
/// </remarks>
/// <param name="handle">Takes each request and notice, on a thread that must not be held up.</param>
/// <param name="count">Hears the bytes of each envelope, with its message, or for a reply with the request's.</param>
internal sealed class Peer(ILink link, Action<Peer, Delivery> handle, Action<IMessage, long>? count = null)
{
    /// <summary>For what concerns the node as a whole. A matrix or a job has the channel of its id.</summary>
    public const long NodeChannel = 0;

    private readonly ConcurrentDictionary<long, OpenCall> _calls = new();
    private long _lastCall;
    private volatile bool _closed;

    public bool IsClosed => _closed;

    /// <summary>Whether what it receives comes on an actor's thread, and not on one of its own.</summary>
    public bool IsOverAkka => link is Link;

    /// <summary>What the work returns, or what it throws as a <see cref="Fault"/>.</summary>
    public static Delivery ReplyOf(Func<Delivery> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception)
        {
            return new(Fault.From(exception));
        }
    }

    public void Tell(long channel, IMessage notice) =>
        Send(new(channel, Envelope.NoCall, MessageCodec.Encode(notice), null), countedAs: notice);

    /// <summary>For a notice that is not needed before whatever follows it, or the next tick.</summary>
    public void TellWithNext(long channel, IMessage notice, Payload? payload = null)
    {
        Envelope envelope = new(channel, Envelope.NoCall, MessageCodec.Encode(notice), payload);
        count?.Invoke(notice, envelope.Size);
        link.SendWithNext(envelope);
    }

    /// <summary>
    /// The reply comes exactly once, on a thread that must not be held up.
    /// If the link closes first, it is a <see cref="Fault"/>.
    /// </summary>
    public void Call(long channel, IMessage request, Payload? payload, Action<Delivery> onReply)
    {
        long call = Interlocked.Increment(ref _lastCall);
        _calls[call] = new(request, onReply);
        Send(new(channel, call, MessageCodec.Encode(request), payload), countedAs: request);

        // Close may have gone through the calls before this one was among them.
        if (_closed)
            Abandon(call);
    }

    public PendingReply Ask(long channel, IMessage request, Payload? payload = null)
    {
        PendingReply pending = new();
        Call(channel, request, payload, pending.Complete);
        return pending;
    }

    /// <summary>
    /// Works out a request's reply away from the actors. What the work throws goes back as a <see cref="Fault"/>.
    /// </summary>
    public void Answer(Delivery request, Func<Delivery> work) => WorkThreads.Start(() => AnswerNow(request, work));

    /// <summary>The same on this thread.</summary>
    public void AnswerNow(Delivery request, Func<Delivery> work)
    {
        Delivery reply = ReplyOf(work);
        request.Dispose();
        Envelope envelope = new(request.Channel, -request.Call, MessageCodec.Encode(reply.Message), reply.Payload);
        Send(envelope, countedAs: request.Message);
    }

    /// <summary>Takes an envelope from the link. A reply goes to its caller.</summary>
    public void Receive(Envelope envelope)
    {
        IMessage message = MessageCodec.Decode<IMessage>(envelope.Head);
        Delivery delivery = new(message, envelope.Payload, envelope.Channel, envelope.Call);
        if (envelope.IsReply)
        {
            PassToCaller(delivery, envelope.Size);
            return;
        }
        count?.Invoke(message, envelope.Size);
        handle(this, delivery);
    }

    public void Tick() => link.Tick(awaitsReply: !_calls.IsEmpty);

    public void Close()
    {
        _closed = true;
        link.Close();
        foreach (long call in _calls.Keys)
            Abandon(call);
    }

    private void Send(Envelope envelope, IMessage countedAs)
    {
        count?.Invoke(countedAs, envelope.Size);
        link.Send(envelope);
    }

    private void PassToCaller(Delivery reply, long bytes)
    {
        if (!_calls.TryRemove(-reply.Call, out OpenCall open))
        {
            reply.Dispose();
            return;
        }

        count?.Invoke(open.Request, bytes);
        open.OnReply(reply);
    }

    private void Abandon(long call)
    {
        if (_calls.TryRemove(call, out OpenCall open))
            open.OnReply(new(new Fault(FaultKind.Disconnected, "the connection was lost")));
    }

    private readonly record struct OpenCall(IMessage Request, Action<Delivery> OnReply);
}

namespace Plumb.Protocol;

/// <summary>
/// A reply that a work thread will wait for. It owns the reply's payload, whether that comes before it is disposed
/// or after.
/// </summary>
/// <remarks>
/// It has two sides and no lock. The peer completes it, the waiting thread disposes it, and whichever comes second
/// frees the payload.
/// </remarks>
internal sealed class PendingReply : IDisposable
{
    private const string Coordinator = "the coordinator";

    private readonly TaskCompletionSource<Delivery> _reply = new();
    private int _unfinishedSides = 2;

    public static PendingReply Of(Delivery reply)
    {
        PendingReply pending = new();
        pending.Complete(reply);
        return pending;
    }

    public void Complete(Delivery reply)
    {
        _reply.SetResult(reply);
        FinishSide();
    }

    /// <summary>The reply, even if it is a <see cref="Fault"/>.</summary>
    public Delivery Wait(CancellationToken cancellation)
    {
        _reply.Task.Wait(cancellation);
        return _reply.Task.Result;
    }

    /// <summary>Throws what the other end threw.</summary>
    public Delivery WaitForSuccess(CancellationToken cancellation, string place = Coordinator)
    {
        Delivery reply = Wait(cancellation);
        if (reply.Message is Fault fault)
            throw fault.ToException(place);
        return reply;
    }

    /// <summary>A share of the payload, for the caller to dispose.</summary>
    /// <param name="bytes">Its length, if that is known.</param>
    public Payload WaitForPayload(CancellationToken cancellation, long? bytes = null, string place = Coordinator)
    {
        Payload? payload = WaitForSuccess(cancellation, place).Payload;
        if (payload is null || payload.Length != (bytes ?? payload.Length))
            throw new ClusterException($"{place}: a reply came without its data");
        return payload.Share();
    }

    public void Dispose() => FinishSide();

    private void FinishSide()
    {
        if (Interlocked.Decrement(ref _unfinishedSides) == 0)
            _reply.Task.Result.Dispose();
    }
}

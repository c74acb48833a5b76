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
    private readonly TaskCompletionSource<Delivery> _reply = new();
    private int _unfinishedSides = 2;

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

    /// <summary>For a node's requests. Throws what the coordinator threw.</summary>
    public Delivery WaitForSuccess(CancellationToken cancellation)
    {
        Delivery reply = Wait(cancellation);
        if (reply.Message is Fault fault)
            throw fault.ToException("the coordinator");
        return reply;
    }

    /// <summary>A share of the payload, for the caller to dispose.</summary>
    public Payload WaitForPayload(CancellationToken cancellation) =>
        WaitForSuccess(cancellation).Payload?.Share() ?? throw new ClusterException("a reply came without its data");

    public void Dispose() => FinishSide();

    private void FinishSide()
    {
        if (Interlocked.Decrement(ref _unfinishedSides) == 0)
            _reply.Task.Result.Dispose();
    }
}

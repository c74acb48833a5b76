namespace Plumb.Kernels;

/// <summary>
/// Stands in for the lock statement where the holder may work for long, so that those who wait can be cancelled. Like
/// that statement, it is reentrant and allocates nothing.
/// </summary>
internal readonly ref struct CancellableLock
{
    /// <summary>How late a cancellation may be noticed. A lock that comes free is taken at once.</summary>
    private const int PollMilliseconds = 20;

    private readonly object _gate;

    private CancellableLock(object gate) => _gate = gate;

    public static CancellableLock Enter(object gate, CancellationToken cancellation)
    {
        while (!Monitor.TryEnter(gate, PollMilliseconds))
            cancellation.ThrowIfCancellationRequested();
        return new(gate);
    }

    public void Dispose() => Monitor.Exit(_gate);
}

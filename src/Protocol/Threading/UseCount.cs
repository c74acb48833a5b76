namespace Plumb.Protocol;

/// <summary>Counts the threads inside something, so that it is freed only after the last has left.</summary>
/// <remarks><c>_gate</c> guards the count and the flag.</remarks>
internal sealed class UseCount
{
    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _empty = new();
    private int _inside;
    private bool _closed;

    /// <summary>Throws <see cref="OperationCanceledException"/> once it is closed.</summary>
    public Visit Enter()
    {
        lock (_gate)
        {
            if (_closed)
                throw new OperationCanceledException();
            _inside++;
            return new(this);
        }
    }

    /// <summary>Lets no one else in, and completes when all have left.</summary>
    public Task CloseAsync()
    {
        lock (_gate)
        {
            _closed = true;
            return _inside == 0 ? Task.CompletedTask : _empty.Task;
        }
    }

    private void Leave()
    {
        lock (_gate)
        {
            _inside--;
            if (_inside > 0 || !_closed)
                return;
        }

        // Outside the lock, since this may run whatever waits for it.
        _empty.SetResult();
    }

    public readonly struct Visit(UseCount count) : IDisposable
    {
        public void Dispose() => count.Leave();
    }
}

namespace Plumb.Coordinator.Queue;

/// <summary>Runs blocking work in order of arrival, a few at a time.</summary>
internal sealed class ConcurrencyLimit(int atOnce) : IDisposable
{
    private readonly SemaphoreSlim _slots = new(atOnce);

    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        await _slots.WaitAsync(cancellation);
        try
        {
            return await OwnThread.Run(work);
        }
        finally
        {
            _slots.Release();
        }
    }

    public void Dispose() => _slots.Dispose();
}

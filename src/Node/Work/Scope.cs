using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// What the node keeps for one channel. Disposing stops its work, and frees its data once that work has ended.
/// </summary>
/// <remarks>
/// Work threads enter it, and the node's actor disposes it without waiting. <see cref="Free"/> runs on the thread
/// pool, when no thread is inside or can enter.
/// </remarks>
internal class Scope : IDisposable
{
    private readonly CancellationTokenSource _ended = new();
    private readonly UseCount _users = new();

    public CancellationToken Ended => _ended.Token;

    public UseCount.Visit Enter() => _users.Enter();

    public void Dispose()
    {
        _ended.Cancel();
        _ = _users.CloseAsync().ContinueWith(_ => Free(), TaskScheduler.Default);
    }

    protected virtual void Free()
    {
    }
}

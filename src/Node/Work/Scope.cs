using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>What the node keeps for one channel. Disposing stops its work, and frees its data once that work has ended.</summary>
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

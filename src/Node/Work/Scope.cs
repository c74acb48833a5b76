using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// What the node keeps of one matrix, job or round. Ending it stops its work, and frees its data once that work has ended.
/// </summary>
/// <remarks>
/// Work threads enter it, and the worker ends it without waiting. <see cref="Free"/> runs on the thread
/// pool, when no thread is inside or can enter.
/// </remarks>
internal class Scope : IDisposable
{
    private readonly CancellationTokenSource _ended = new();
    private readonly UseCount _users = new();

    public CancellationToken Ended => _ended.Token;

    public UseCount.Visit Enter() => _users.Enter();

    /// <param name="isForGood">False if only this life of the node ends.</param>
    public void End(bool isForGood)
    {
        _ended.Cancel();
        _ = _users.CloseAsync().ContinueWith(_ => Free(isForGood), TaskScheduler.Default);
    }

    public void Dispose() => End(isForGood: true);

    protected virtual void Free(bool isForGood)
    {
    }
}

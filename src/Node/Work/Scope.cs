using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// What the node keeps of one matrix, job or round. Ending it stops its work, and then frees its data.
/// </summary>
/// <remarks>
/// Work threads enter it, and the worker ends it without waiting. <see cref="Free"/> runs when no
/// thread is inside or can enter, and on the thread pool unless it is quick.
/// </remarks>
internal class Scope : IDisposable
{
    private readonly CancellationTokenSource _ended = new();
    private readonly UseCount _users = new();

    public CancellationToken Ended => _ended.Token;

    protected virtual bool IsQuickToFree => false;

    public UseCount.Visit Enter() => _users.Enter();

    /// <param name="isForGood">False if only this life of the node ends.</param>
    public void End(bool isForGood)
    {
        _ended.Cancel();
        Task left = _users.CloseAsync();
        if (left.IsCompleted && IsQuickToFree)
            Free(isForGood);
        else
            _ = left.ContinueWith(_ => Free(isForGood), TaskScheduler.Default);
    }

    public void Dispose() => End(isForGood: true);

    protected virtual void Free(bool isForGood)
    {
    }
}

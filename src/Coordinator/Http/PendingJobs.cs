using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;
using Plumb.Api;
using Plumb.Coordinator.Queue;

namespace Plumb.Coordinator.Http;

/// <summary>
/// The jobs that are being received or checked. A closed connection may be noticed only after its job is accepted, so
/// a client that gives up cancels the id that it chose, and that must take effect on either side of the acceptance.
/// </summary>
internal sealed class PendingJobs(JobBook jobs)
{
    private readonly ConcurrentDictionary<string, Pending> _pending = new();

    /// <param name="accept">Receives and queues the job with that id. It sees a withdrawal as an abort.</param>
    public async Task<TrackedJob> AcceptAsync(HttpContext context, Func<string, Task<TrackedJob>> accept)
    {
        StringValues chosen = context.Request.Headers[JobId.Header];
        string id = chosen.Count == 0 ? JobId.New() : JobId.Check(chosen.ToString());
        Pending pending = new();
        if (!_pending.TryAdd(id, pending))
            throw InUse(id);

        CancellationToken aborted = context.RequestAborted;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(aborted, pending.Withdrawal.Token);
        context.RequestAborted = either.Token;
        try
        {
            return jobs.Contains(id) ? throw InUse(id) : await accept(id);
        }
        catch (OperationCanceledException) when (pending.Withdrawal.IsCancellationRequested)
        {
            throw new ProblemException(ProblemDocument.Cancelled($"job {id} was cancelled"));
        }
        finally
        {
            context.RequestAborted = aborted;
            _pending.TryRemove(id, out _);
            pending.Settled.SetResult();
        }
    }

    /// <summary>On return the job is either on record, or never will be.</summary>
    public async Task WithdrawAsync(string id)
    {
        if (!_pending.TryGetValue(id, out Pending? pending))
            return;
        await pending.Withdrawal.CancelAsync();
        await pending.Settled.Task;
    }

    private static ProblemException InUse(string id) => new(ProblemDocument.Conflict($"there is a job {id} already"));

    private sealed record Pending
    {
        /// <summary>It stays undisposed, since a withdrawal may still be on its way to it.</summary>
        public CancellationTokenSource Withdrawal { get; } = new();

        public TaskCompletionSource Settled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

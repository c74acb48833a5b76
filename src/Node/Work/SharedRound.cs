using System.Collections.Concurrent;
using Plumb.Kernels;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>What this node has of a large round, for itself and the others: the broadcast and its partials.</summary>
/// <remarks>
/// It has no lock. The round has one task at a time here, and only that task's thread fetches or adds. A partial
/// never changes once it is held.
/// </remarks>
internal sealed class SharedRound(long job, long request, NodeLinks links, PieceStore store) : Scope
{
    private readonly ConcurrentDictionary<BlockRun, Payload> _partials = new();
    private readonly List<IDisposable> _reservations = [];
    private readonly BroadcastCopy _broadcast = new(job, request, links);
    private LongArray<double>? _broadcastValues;

    /// <summary>The first task fetches it.</summary>
    public LongArray<double> GetBroadcast(BroadcastPlan plan)
    {
        if (_broadcastValues is null)
        {
            _reservations.Add(store.ReserveWork(plan.Bytes));
            _broadcastValues = _broadcast.Fetch(plan, Ended);
        }
        return _broadcastValues.Value;
    }

    /// <summary>Takes over the partial.</summary>
    public void Hold(BlockRun blocks, Payload partial)
    {
        _partials[blocks] = partial;
        _reservations.Add(store.ReserveWork(partial.Length));
    }

    public Delivery Serve(IMessage fetch) => new(new Done(), fetch switch
    {
        FetchRange range => range.Range.CopyFrom(_partials[range.Blocks].Doubles),
        FetchBroadcast range => _broadcast.Copy(range, Ended),
        _ => throw new ClusterException($"a round cannot answer {fetch}"),
    });

    /// <summary>A failure is no error here: the coordinator has the range merged elsewhere.</summary>
    public Delivery Merge(MergeRange order)
    {
        try
        {
            return new(new Done(), RangeMerge.Run(order, Ask, Ended));
        }
        catch (ClusterException exception)
        {
            IEnumerable<Fault?> failures = order.Runs.Select(run => links.Neighbours.FailureOf(run.Holder));
            return new(failures.OfType<Fault>().FirstOrDefault() ?? Fault.From(exception));
        }
    }

    protected override void Free(bool isForGood)
    {
        _broadcast.Dispose();
        foreach (IDisposable held in _partials.Values.Concat(_reservations))
            held.Dispose();
    }

    private PendingReply Ask(BulkAddress holder, FetchRange fetch) => holder.Session == links.Session
        ? PendingReply.Of(Serve(fetch))
        : links.Neighbours.Ask(holder, job, fetch);
}

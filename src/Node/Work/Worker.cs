using System.Diagnostics;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Does what the coordinator and the other nodes ask in one session.</summary>
/// <remarks>
/// The node's actor and the threads that read its links call it. <c>_gate</c> guards <c>_scopes</c> and the flag.
/// The work itself runs outside the lock, on work threads unless it is a quick round.
/// </remarks>
internal sealed class Worker(NodeLinks links, NodeResources resources)
{
    // Another node may hear of a round, and ask for its broadcast, before this one has heard.
    private static readonly TimeSpan WaitForRound = TimeSpan.FromSeconds(3);

    // A millisecond or two.
    private const double QuickProducts = 2e6;

    private readonly object _gate = new();

    // By the id of a matrix, a job, a round or a question.
    private readonly Dictionary<long, Scope> _scopes = [];
    private bool _closed;

    /// <summary>Takes a request or a notice of the coordinator's, which came from the given peer.</summary>
    public void Handle(Peer peer, Delivery delivery)
    {
        Func<Delivery>? quickWork = null;
        lock (_gate)
        {
            if (_closed)
                delivery.Dispose();
            else if (delivery.Message is RunRound round)
                quickWork = StartRound(peer, delivery, round);
            else
                Start(peer, delivery);
        }
        if (quickWork is not null)
            peer.AnswerNow(delivery, quickWork);
    }

    /// <summary>Answers a request for a range of a partial or a broadcast, which is all that a node may ask.</summary>
    public void Serve(Peer peer, Delivery request) => peer.Answer(request, () =>
    {
        SharedRound round = request.Message switch
        {
            FetchRange fetch => AwaitRound(fetch.Request, TimeSpan.Zero),
            FetchBroadcast fetch => AwaitRound(fetch.Request, WaitForRound),
            _ => throw new ClusterException($"a node cannot answer {request.Message}"),
        };
        using UseCount.Visit visit = round.Enter();
        return round.Serve(request.Message);
    });

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            foreach (Scope scope in _scopes.Values)
                scope.End(isForGood: false);
            _scopes.Clear();
        }
    }

    /// <summary>Bad input is the job's to report, and work that was stopped has not failed.</summary>
    private bool IsWorthLogging(Exception exception, Scope scope) =>
        exception is not (OperationCanceledException or InvalidInputException)
        && !scope.Ended.IsCancellationRequested
        && !links.Coordinator.IsClosed;

    private void Start(Peer peer, Delivery delivery)
    {
        switch (delivery.Message)
        {
            case PutSlice put:
                GetOrAddJob(delivery.Channel, put.Job).Put(put, delivery);
                break;
            case MergeRange merge:
                SharedRound merged = GetOrAddRound(delivery.Channel, merge.Request);
                Answer(peer, delivery, merged, () => merged.Merge(merge));
                break;
            case FetchRange:
                Serve(peer, delivery);
                break;
            case LoadBlock load:
                StartLoad(peer, delivery, load);
                break;
            case EvictBlock evict:
                FindMatrix(delivery.Channel)?.Evict(evict.Block);
                break;
            case Discard discard:
                resources.Kept?.Discard(discard.Key, discard.Blocks);
                break;
            case Describe describe:
                StartDescribing(peer, delivery, describe.Source);
                break;
            case EndRound end:
                EndScope(end.Request);
                break;
            case Forget:
                EndScope(delivery.Channel);
                break;
        }
    }

    /// <summary>Returns the work if it is quicker done by the caller than handed to another thread.</summary>
    private Func<Delivery>? StartRound(Peer peer, Delivery request, RunRound order)
    {
        long id = request.Channel;
        NodeMatrix? matrix = FindMatrix(order.Job.Matrix);
        NodeJob job = GetOrAddJob(id, order.Job);
        SharedRound? shared = order.IsShared() ? GetOrAddRound(id, order.Request) : null;
        Func<Delivery> work = Within(job, () =>
        {
            // The matrix has a channel of its own, so the order to forget it may have passed this round.
            if (matrix is null)
                throw new OperationCanceledException();
            using UseCount.Visit? visit = shared?.Enter();
            Payload partial = RoundTask.Run(order, request.Payload!, matrix, job, shared);
            if (!order.HoldsPartial)
                return new(new Done(), partial);
            shared!.Hold(order.Blocks, partial);
            return new(new Done());
        });
        if (!peer.IsOverAkka && job.HasSlicesAtHand && matrix is not null && IsQuick(order, matrix))
            return work;
        peer.Answer(request, work);
        return null;
    }

    /// <summary>Nothing else is read from the link meanwhile, so it must be short and idle no other core.</summary>
    private bool IsQuick(RunRound order, NodeMatrix matrix)
    {
        Partition partition = matrix.Partition;
        if (order.Round is not RoundHead.Product product || order.IsShared() || partition.IsOperator)
            return false;
        double entries = (double)(partition.Shape.Entries + partition.N()) * order.Blocks.Count / partition.Blocks;
        return entries * product.Layout.Vectors <= QuickProducts
            && matrix.IsResident(order.Blocks)
            && (resources.Options.Threads == 1 || _scopes.Values.Count(scope => scope is NodeJob) == 1);
    }

    private void StartLoad(Peer peer, Delivery request, LoadBlock load)
    {
        long id = request.Channel;
        NodeMatrix matrix = GetOrAddScope(id, () => new NodeMatrix(id, load, links.Coordinator, resources));
        Answer(peer, request, matrix, () =>
        {
            matrix.Load(load.Block);
            return new(new Done());
        });
    }

    private void StartDescribing(Peer peer, Delivery request, SourceAddress address)
    {
        Scope scope = GetOrAddScope(request.Channel, () => new Scope());
        Answer(peer, request, scope, () =>
        {
            using SourceCache.Lease lease = resources.Sources.Open(address, stamp: null, scope.Ended);
            return new(Described.Of(lease.Source.Shape, lease.Stamp, lease.Notes));
        });
    }

    private void EndScope(long id)
    {
        _scopes.Remove(id, out Scope? ended);
        ended?.Dispose();
    }

    private NodeMatrix? FindMatrix(long id) => _scopes.GetValueOrDefault(id) as NodeMatrix;

    private NodeJob GetOrAddJob(long id, JobBinding binding) =>
        GetOrAddScope(id, () => new NodeJob(id, binding, links.Coordinator, resources));

    private SharedRound GetOrAddRound(long job, long request)
    {
        SharedRound round = GetOrAddScope(request, () => new SharedRound(job, request, links, resources.Store));
        Monitor.PulseAll(_gate);
        return round;
    }

    private SharedRound AwaitRound(long request, TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        lock (_gate)
        {
            while (true)
            {
                if (_scopes.GetValueOrDefault(request) is SharedRound round)
                    return round;
                TimeSpan left = patience - Stopwatch.GetElapsedTime(start);
                if (left <= TimeSpan.Zero)
                    throw new OperationCanceledException();
                Monitor.Wait(_gate, left);
            }
        }
    }

    private T GetOrAddScope<T>(long id, Func<T> create)
        where T : Scope
    {
        if (_scopes.TryGetValue(id, out Scope? known))
            return (T)known;
        T scope = create();
        _scopes[id] = scope;
        return scope;
    }

    private void Answer(Peer peer, Delivery request, Scope scope, Func<Delivery> work) =>
        peer.Answer(request, Within(scope, work));

    /// <summary>The work, such that the scope's data cannot be freed meanwhile.</summary>
    private Func<Delivery> Within(Scope scope, Func<Delivery> work) => () =>
    {
        try
        {
            using UseCount.Visit visit = scope.Enter();
            return work();
        }
        catch (Exception exception) when (IsWorthLogging(exception, scope))
        {
            resources.Options.Log(Severity.Error, Fault.From(exception).Message);
            throw;
        }
    };
}

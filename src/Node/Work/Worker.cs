using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Does what the coordinator asks in one session.</summary>
/// <remarks>
/// It has no lock, since only the node's actor calls it. The work itself runs on work threads, which are handed
/// their scopes and never touch <c>_scopes</c>.
/// </remarks>
internal sealed class Worker(Peer coordinator, NodeResources resources)
{
    // By channel, which is the id of a matrix, a job or a question.
    private readonly Dictionary<long, Scope> _scopes = [];
    private NodeUsage? _reported;

    public void Handle(Delivery delivery)
    {
        switch (delivery.Message)
        {
            case RunRound round:
                StartRound(delivery, round);
                break;
            case LoadBlock load:
                StartLoad(delivery, load);
                break;
            case EvictBlock evict:
                FindMatrix(delivery.Channel)?.Evict(evict.Block);
                break;
            case Describe describe:
                StartDescribing(delivery, describe.Source);
                break;
            case Forget:
                _scopes.Remove(delivery.Channel, out Scope? forgotten);
                forgotten?.Dispose();
                break;
        }
    }

    /// <summary>Tells the coordinator only of a change.</summary>
    public void ReportUsage()
    {
        NodeUsage usage = resources.Store.Usage();
        if (usage == _reported)
            return;
        _reported = usage;
        coordinator.Tell(Peer.NodeChannel, usage);
    }

    public void Close()
    {
        foreach (Scope scope in _scopes.Values)
            scope.Dispose();
        _scopes.Clear();
    }

    /// <summary>Bad input is the job's to report, and work that was stopped has not failed.</summary>
    private static bool IsWorthLogging(Exception exception, Scope scope) =>
        exception is not (OperationCanceledException or InvalidInputException) && !scope.Ended.IsCancellationRequested;

    private void StartRound(Delivery request, RunRound round)
    {
        long id = request.Channel;
        NodeMatrix? matrix = FindMatrix(round.Job.Matrix);
        NodeJob job = GetOrAddScope(id, () => new NodeJob(id, round.Job, coordinator, resources));
        Answer(request, job, () =>
        {
            // The matrix has a channel of its own, so the order to forget it may have passed this round.
            if (matrix is null)
                throw new OperationCanceledException();
            Payload partial = RoundTask.Run(round, request.Payload!, matrix, job);
            return new(new Done(), partial);
        });
    }

    private void StartLoad(Delivery request, LoadBlock load)
    {
        long id = request.Channel;
        NodeMatrix matrix = GetOrAddScope(
            id,
            () => new NodeMatrix(id, load.Partition, load.Source, coordinator, resources));
        Answer(request, matrix, () =>
        {
            matrix.Load(load.Block);
            return new(new Done());
        });
    }

    private void StartDescribing(Delivery request, SourceAddress address)
    {
        Scope scope = GetOrAddScope(request.Channel, () => new Scope());
        Answer(request, scope, () =>
        {
            using SourceCache.Lease lease = resources.Sources.Open(address, stamp: null, scope.Ended);
            return new(Described.Of(lease.Source.Shape, lease.Stamp, lease.Notes));
        });
    }

    private NodeMatrix? FindMatrix(long id) => _scopes.GetValueOrDefault(id) as NodeMatrix;

    private T GetOrAddScope<T>(long channel, Func<T> create)
        where T : Scope
    {
        if (_scopes.TryGetValue(channel, out Scope? known))
            return (T)known;
        T scope = create();
        _scopes[channel] = scope;
        return scope;
    }

    /// <summary>Runs the work on a work thread, while the scope's data cannot be freed.</summary>
    private void Answer(Delivery request, Scope scope, Func<Delivery> work) => coordinator.Answer(request, () =>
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
    });
}

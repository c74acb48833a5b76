using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>Does what the coordinator asks in one session. Only the node's actor calls it; the work itself runs on other threads.</summary>
internal sealed class Worker(Peer coordinator, NodeResources resources)
{
    private readonly Dictionary<long, Scope> _scopes = [];
    private NodeUsage? _reported;

    public void Handle(Delivery delivery)
    {
        long lane = delivery.Lane;
        switch (delivery.Message)
        {
            case RunRound round:
                var held = _scopes.GetValueOrDefault(round.Job.Matrix) as NodeMatrix;
                NodeJob job = ScopeOf(lane, () => new NodeJob(lane, round.Job, coordinator, resources));
                Answer(delivery, job, () => new(new Done(), RoundTask.Run(round, delivery.Payload!, held ?? throw new OperationCanceledException(), job)));
                break;
            case LoadBlock load:
                NodeMatrix matrix = ScopeOf(lane, () => new NodeMatrix(lane, load.Partition, load.Source, coordinator, resources));
                Answer(delivery, matrix, () => new(matrix.Load(load.Block)));
                break;
            case EvictBlock evict:
                (_scopes.GetValueOrDefault(lane) as NodeMatrix)?.Evict(evict.Block);
                break;
            case Describe describe:
                Scope scope = ScopeOf(lane, () => new Scope());
                Answer(delivery, scope, () => new(Describe(describe.Source, scope.Ended)));
                break;
            case Forget when _scopes.Remove(lane, out Scope? forgotten):
                forgotten.Dispose();
                break;
        }
    }

    public void ReportUsage()
    {
        NodeUsage usage = resources.Store.Usage();
        if (usage != _reported)
            coordinator.Tell(0, _reported = usage);
    }

    public void Close()
    {
        foreach (Scope scope in _scopes.Values)
            scope.Dispose();
        _scopes.Clear();
    }

    private Described Describe(SourceAddress address, CancellationToken cancellation)
    {
        using SourceCache.Lease lease = resources.Sources.Open(address, null, cancellation);
        return new(lease.Source.Shape, lease.Stamp);
    }

    private T ScopeOf<T>(long lane, Func<T> create)
        where T : Scope => (T)(_scopes.GetValueOrDefault(lane) ?? (_scopes[lane] = create()));

    private void Answer(Delivery request, Scope scope, Func<Delivery> work) => coordinator.Answer(request, () =>
    {
        try
        {
            using UseCount.Visit visit = scope.Enter();
            return work();
        }
        catch (Exception exception) when (exception is not (OperationCanceledException or InvalidInputException) && !scope.Ended.IsCancellationRequested)
        {
            resources.Options.Log(Severity.Error, Fault.From(exception).Message);
            throw;
        }
    });
}

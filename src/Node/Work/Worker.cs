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
        long channel = delivery.Channel;
        switch (delivery.Message)
        {
            case RunRound round:
                var held = _scopes.GetValueOrDefault(round.Job.Matrix) as NodeMatrix;
                NodeJob job = ScopeOf(channel, () => new NodeJob(channel, round.Job, coordinator, resources));
                Answer(delivery, job, () => new(new Done(), RoundTask.Run(round, delivery.Payload!, held ?? throw new OperationCanceledException(), job)));
                break;
            case LoadBlock load:
                NodeMatrix matrix = ScopeOf(channel, () => new NodeMatrix(channel, load.Partition, load.Source, coordinator, resources));
                Answer(delivery, matrix, () => new(matrix.Load(load.Block)));
                break;
            case EvictBlock evict:
                (_scopes.GetValueOrDefault(channel) as NodeMatrix)?.Evict(evict.Block);
                break;
            case Describe describe:
                Scope scope = ScopeOf(channel, () => new Scope());
                Answer(delivery, scope, () => new(Describe(describe.Source, scope.Ended)));
                break;
            case Forget when _scopes.Remove(channel, out Scope? forgotten):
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

    private T ScopeOf<T>(long channel, Func<T> create)
        where T : Scope => (T)(_scopes.GetValueOrDefault(channel) ?? (_scopes[channel] = create()));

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

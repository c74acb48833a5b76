using Plumb.Node.Work;
using Plumb.Protocol;

namespace Plumb.Node.Membership;

/// <summary>
/// A node's links and its worker, from the coordinator's welcome on. It opens the bulk path if it can, offers what is
/// on the disk, and says that it is ready.
/// </summary>
/// <remarks>The node's actor calls it, and a work thread starts it. <c>_gate</c> orders start and close.</remarks>
internal sealed class Session
{
    private readonly Lock _gate = new();
    private readonly long _id;
    private readonly NodeResources _resources;
    private readonly Link _link;
    private readonly Peer _control;
    private readonly Neighbours _neighbours;
    private readonly Action<object> _tellActor;
    private volatile Peer? _bulk;
    private volatile Worker? _worker;
    private NodeUsage? _reported;

    /// <param name="tellActor">Takes <see cref="Released"/> and <see cref="Broken"/>, from any thread.</param>
    public Session(long id, NodeResources resources, Action<Frame> transmit, Action<object> tellActor)
    {
        _id = id;
        _resources = resources;
        _link = new(id, transmit);
        _control = new(_link, Handle);
        _neighbours = new(resources.Options);
        _tellActor = tellActor;
    }

    /// <summary>Returns at once.</summary>
    public void Start(string coordinatorHost, Welcome welcome, HostPort self) => WorkThreads.Start(() =>
    {
        Offer[] offers = _resources.Kept?.FindOffers() ?? [];
        BulkLink? link = TryConnect(new(_id, coordinatorHost, welcome.BulkPort));
        lock (_gate)
        {
            if (_control.IsClosed)
            {
                link?.Close();
                return;
            }
            _bulk = link?.Start(Handle, cause => _tellActor(new Broken($"the connection broke: {cause}")));
            Peer data = _bulk ?? _control;
            Worker worker = new(new(_id, data, _neighbours), _resources);
            _worker = worker;
            _resources.Listener.Admit(_id, incoming => _neighbours.Adopt(incoming, worker.Serve));
            Array.ForEach(offers, offer => data.Tell(Peer.NodeChannel, offer));
            data.Tell(Peer.NodeChannel, new Ready(_resources.Listener.Port, Machine.This, _resources.Kept is not null));
        }
        _resources.Options.Log(Severity.Information, $"joined {_resources.Options.Coordinator} as {self}");
    });

    public void Receive(Frame frame)
    {
        if (_link.Receive(frame) is { } envelope)
            _control.Receive(envelope);
    }

    public void Drain() => _control.Tell(Peer.NodeChannel, new Drain());

    public void Tick()
    {
        _control.Tick();
        _bulk?.Tick();
        _neighbours.Tick();
        ReportUsage();
        SpareStorage.ClearIfIdle();
    }

    public void Close()
    {
        lock (_gate)
        {
            _resources.Listener.Forget(_id);
            _worker?.Close();
            _control.Close();
            _bulk?.Close();
            _neighbours.Close();
        }
    }

    private BulkLink? TryConnect(BulkAddress coordinator)
    {
        try
        {
            return BulkHandshake.Connect(coordinator, _resources.Options.Network);
        }
        catch (ClusterException exception)
        {
            _resources.Options.Log(
                Severity.Warning,
                $"{exception.Message}; this node's data takes the slower Akka link. "
                + "Give every member a --bulk-port, and open it");
            return null;
        }
    }

    /// <summary>The coordinator asks nothing before the node is ready.</summary>
    private void Handle(Peer peer, Delivery delivery)
    {
        if (delivery.Message is Released)
            _tellActor(delivery.Message);
        else
            _worker!.Handle(peer, delivery);
    }

    /// <summary>Tells the coordinator only of a change.</summary>
    private void ReportUsage()
    {
        NodeUsage usage = _resources.Store.Usage() with { PeerBytes = _neighbours.Bytes };
        if (usage == _reported)
            return;
        _reported = usage;
        _control.Tell(Peer.NodeChannel, usage);
    }

    /// <summary>The bulk path has ended, and whatever was on its way with it.</summary>
    public sealed record Broken(string Reason);
}

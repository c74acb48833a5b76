using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Plumb.Node.Settings;
using Plumb.Node.Work;
using Plumb.Protocol;

namespace Plumb.Node.Membership;

/// <summary>One life of a node: it joins, says hello, routes frames to its worker, and ends when it is downed, dismissed or released.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers
{
    private const int TicksBeforeWarning = 20;
    private const int TicksPerLife = 120;
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(3);

    private readonly NodeResources _resources;
    private readonly TaskCompletionSource _ended;
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly long _session = Random.Shared.NextInt64();
    private Address? _coordinator;
    private Peer? _peer;
    private Worker? _worker;
    private int _ticksAlone;

    public NodeActor(NodeResources resources, TaskCompletionSource ended)
    {
        (_resources, _ended) = (resources, ended);
        Receive<Frame>(Route);
        Receive<ClusterEvent.IMemberEvent>(change => Track(change.Member));
        Receive<Welcome>(_ => Begin());
        Receive<Dismissed>(dismissed => End(dismissed.Reason, dismissed.ForGood));
        Receive<Tick>(_ => OnTick());
        Receive<Stop>(_ => HandOver());
        Receive<Deadline>(_ => Leave("not every block was handed over in time; the others will load them from their source"));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private NodeOptions Options => _resources.Options;

    private bool IsStopping { get; set; }

    private bool IsLeaving { get; set; }

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        _cluster.JoinSeedNodes([.. Spellings(Options.Coordinator).Distinct().Select(endpoint => ClusterSystem.ToAddress(endpoint, Context.System))]);
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), ClusterSystem.TickInterval);
    }

    protected override void PostStop()
    {
        _cluster.Unsubscribe(Self);
        _peer?.Close();
        _worker?.Close();
        _ended.TrySetResult();
    }

    /// <summary>Akka answers only to the very host that it advertises, which may be the name or one of its addresses.</summary>
    private static IEnumerable<HostPort> Spellings(HostPort endpoint)
    {
        try
        {
            return [endpoint, .. Dns.GetHostAddresses(endpoint.Host).Select(address => endpoint with { Host = address.ToString() })];
        }
        catch (Exception exception) when (exception is SocketException or ArgumentException)
        {
            return [endpoint];
        }
    }

    private void Track(Member member)
    {
        bool isCoordinator = member.HasRole(ClusterSystem.CoordinatorRole);
        if (member.Status is MemberStatus.Exiting or MemberStatus.Down or MemberStatus.Removed)
        {
            if (isCoordinator || member.UniqueAddress == _cluster.SelfUniqueAddress)
                End("this node was cut off from it", forGood: false);
        }
        else if (isCoordinator && _coordinator is null)
        {
            _coordinator = member.Address;
            SayHello(member.Address);
        }
    }

    private void SayHello(Address coordinator) => Context.ActorSelection(new RootActorPath(coordinator) / "user" / ClusterSystem.CoordinatorRole)
        .Tell(new Hello(Hello.CurrentVersion, _session, Options.MemoryBytes, _resources.Store.Usage().FreeDiskBytes, Options.Threads));

    private void Begin()
    {
        if (_peer is not null)
            return;
        IActorRef coordinator = Sender;
        _peer = new(_session, frame => coordinator.Tell(frame, ActorRefs.NoSender));
        _worker = new(_peer, _resources);
        Options.Log(Severity.Information, $"joined {Options.Coordinator} as {ClusterSystem.ToEndpoint(_cluster.SelfAddress)}");
    }

    private void Route(Frame frame)
    {
        try
        {
            Delivery? delivery = _peer?.Receive(frame);
            if (delivery?.Message is Released)
                Leave(null);
            else if (delivery is not null)
                _worker!.Handle(delivery);
        }
        catch (Exception exception)
        {
            End($"a message from it could not be handled: {exception.Message}", forGood: false);
        }
    }

    private void OnTick()
    {
        _resources.Sources.Tick();
        _peer?.Tick();
        _worker?.ReportUsage();
        if (_peer is not null)
            return;
        if (_coordinator is not null)
            SayHello(_coordinator);
        if (++_ticksAlone == TicksBeforeWarning)
            Options.Log(Severity.Warning, $"no answer from a coordinator at {Options.Coordinator}; still trying. It must listen on or advertise that very host, and both ends need the same --tls authority, or none");

        // The next life looks the name up again.
        if (_ticksAlone == TicksPerLife)
            _ended.TrySetResult();
    }

    private void HandOver()
    {
        IsStopping = true;
        if (_peer is null || Options.HandOverTimeout == TimeSpan.Zero)
        {
            _ended.TrySetResult();
            return;
        }

        Options.Log(Severity.Information, "handing the blocks over");
        _peer.Tell(0, new Drain());
        Timers.StartSingleTimer(nameof(Deadline), new Deadline(), Options.HandOverTimeout);
    }

    /// <summary>Leaving takes the other members' agreement, which is not worth a long wait.</summary>
    private void Leave(string? warning)
    {
        if (IsLeaving)
        {
            _ended.TrySetResult();
            return;
        }

        IsLeaving = true;
        Options.Log(warning is null ? Severity.Information : Severity.Warning, warning ?? "leaving the cluster");
        _cluster.Leave(_cluster.SelfAddress);
        Timers.StartSingleTimer(nameof(Deadline), new Deadline(), LeaveTimeout);
    }

    private void End(string reason, bool forGood)
    {
        if (forGood)
            _ended.TrySetException(new ClusterException($"the coordinator at {Options.Coordinator} refused this node: {reason}"));
        else if (_ended.TrySetResult() && !IsStopping)
            Options.Log(Severity.Warning, $"lost the coordinator at {Options.Coordinator} ({reason}); trying again");
    }

    public sealed record Stop;

    private sealed record Tick;

    private sealed record Deadline;
}

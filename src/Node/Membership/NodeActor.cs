using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Plumb.Node.Settings;
using Plumb.Node.Work;
using Plumb.Protocol;

namespace Plumb.Node.Membership;

/// <summary>
/// One life of a node: it joins, says hello, routes frames to its worker, and ends when it is downed, dismissed or
/// released.
/// </summary>
/// <remarks>An actor: it handles one message at a time, and nothing else touches its fields.</remarks>
internal sealed class NodeActor : ReceiveActor, IWithTimers
{
    // Without a welcome, it warns after ten seconds and starts afresh after a minute.
    private const int TicksBeforeWarning = 20;
    private const int TicksBeforeNextLife = 120;

    // Leaving takes the other members' agreement, which is not worth a long wait.
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(3);

    private readonly NodeResources _resources;
    private readonly TaskCompletionSource _ended;
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly long _session = Random.Shared.NextInt64();
    private Address? _coordinator;

    // Null until the welcome.
    private Session? _links;

    private int _ticksAlone;
    private bool _isStopping;
    private bool _isLeaving;

    /// <param name="ended">Completes when this life is over, and fails if another would be of no use.</param>
    public NodeActor(NodeResources resources, TaskCompletionSource ended)
    {
        _resources = resources;
        _ended = ended;
        Receive<Frame>(Route);
        Receive<ClusterEvent.IMemberEvent>(change => Track(change.Member));
        Receive<Welcome>(Begin);
        Receive<Released>(_ => Leave(Severity.Information, "leaving the cluster"));
        Receive<Session.Broken>(broken => End(broken.Reason, forGood: false));
        Receive<Dismissed>(dismissed => End(dismissed.Reason, dismissed.ForGood));
        Receive<Tick>(_ => OnTick());
        Receive<Stop>(_ => HandOver());
        Receive<Deadline>(_ => Leave(
            Severity.Warning,
            "not every block was handed over in time; the others will load them from their source"));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private NodeOptions Options => _resources.Options;

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        IEnumerable<HostPort> endpoints = Spellings(Options.Coordinator).Distinct();
        _cluster.JoinSeedNodes([.. endpoints.Select(endpoint => ClusterSystem.ToAddress(endpoint, Context.System))]);
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), ClusterSystem.TickInterval);
    }

    protected override void PostStop()
    {
        _cluster.Unsubscribe(Self);
        _links?.Close();
        _ended.TrySetResult();
    }

    /// <summary>
    /// Akka answers only to the very host that it advertises, which may be the name or one of its addresses.
    /// </summary>
    private static IEnumerable<HostPort> Spellings(HostPort endpoint)
    {
        try
        {
            IPAddress[] addresses = Dns.GetHostAddresses(endpoint.Host);
            return [endpoint, .. addresses.Select(address => endpoint with { Host = address.ToString() })];
        }
        catch (Exception exception) when (exception is SocketException or ArgumentException)
        {
            return [endpoint];
        }
    }

    private void Track(Member member)
    {
        bool isCoordinator = member.HasRole(ClusterSystem.CoordinatorRole);
        bool isGone = member.Status is MemberStatus.Exiting or MemberStatus.Down or MemberStatus.Removed;
        if (isGone)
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

    private void SayHello(Address coordinator)
    {
        ActorPath path = new RootActorPath(coordinator) / "user" / ClusterSystem.CoordinatorRole;
        long freeDiskBytes = _resources.Store.Usage().FreeDiskBytes;
        Hello hello = new(Hello.CurrentVersion, _session, Options.MemoryBytes, freeDiskBytes, Options.Threads);
        Context.ActorSelection(path).Tell(hello);
    }

    private void Begin(Welcome welcome)
    {
        // Each hello that was sent gets a welcome.
        if (_links is not null)
            return;
        IActorRef coordinator = Sender;
        IActorRef self = Self;
        _links = new(
            _session,
            _resources,
            frame => coordinator.Tell(frame, ActorRefs.NoSender),
            message => self.Tell(message, ActorRefs.NoSender));
        string host = ClusterSystem.ToEndpoint(coordinator.Path.Address).Host;
        _links.Start(host, welcome, ClusterSystem.ToEndpoint(_cluster.SelfAddress));
    }

    private void Route(Frame frame)
    {
        try
        {
            _links?.Receive(frame);
        }
        catch (Exception exception)
        {
            End($"a message from it could not be handled: {exception.Message}", forGood: false);
        }
    }

    private void OnTick()
    {
        _resources.Sources.Tick();
        _links?.Tick();
        if (_links is null)
            KeepAsking();
    }

    private void KeepAsking()
    {
        if (_coordinator is not null)
            SayHello(_coordinator);
        _ticksAlone++;
        if (_ticksAlone == TicksBeforeWarning)
        {
            Options.Log(
                Severity.Warning,
                $"no answer from a coordinator at {Options.Coordinator}; still trying. "
                + "It must listen on or advertise that very host, "
                + "and both ends need the same --tls authority, or none");
        }

        // The next life looks the name up again.
        if (_ticksAlone == TicksBeforeNextLife)
            _ended.TrySetResult();
    }

    private void HandOver()
    {
        _isStopping = true;
        if (_links is null || Options.HandOverTimeout == TimeSpan.Zero)
        {
            _ended.TrySetResult();
            return;
        }

        Options.Log(Severity.Information, "handing the blocks over");
        _links.Drain();
        Timers.StartSingleTimer(nameof(Deadline), new Deadline(), Options.HandOverTimeout);
    }

    /// <summary>The first call asks to leave. A second, as from the deadline that it sets, ends the life.</summary>
    private void Leave(Severity severity, string line)
    {
        if (_isLeaving)
        {
            _ended.TrySetResult();
            return;
        }

        _isLeaving = true;
        Options.Log(severity, line);
        _cluster.Leave(_cluster.SelfAddress);
        Timers.StartSingleTimer(nameof(Deadline), new Deadline(), LeaveTimeout);
    }

    private void End(string reason, bool forGood)
    {
        if (forGood)
        {
            ClusterException refusal = new($"the coordinator at {Options.Coordinator} refused this node: {reason}");
            _ended.TrySetException(refusal);
            return;
        }

        bool isNews = _ended.TrySetResult();
        if (isNews && !_isStopping)
            Options.Log(Severity.Warning, $"lost the coordinator at {Options.Coordinator} ({reason}); trying again");
    }

    public sealed record Stop;

    private sealed record Tick;

    private sealed record Deadline;
}

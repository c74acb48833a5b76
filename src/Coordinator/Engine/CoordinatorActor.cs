using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// Gives each member of the cluster that says hello a session, ends it when Akka downs the member, and routes frames
/// between.
/// </summary>
/// <remarks>An actor: it handles one message at a time, and nothing else touches its fields.</remarks>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    // Time for which this process stood still is no time in which a node could have joined.
    private static readonly TimeSpan LongestTick = 4 * ClusterSystem.TickInterval;

    private readonly Dispatcher _dispatcher;
    private readonly Cluster _cluster = Cluster.Get(Context.System);

    // The unique address tells the lives at one address apart.
    private readonly Dictionary<Address, UniqueAddress> _members = [];
    private readonly Dictionary<long, (NodeSession Session, IActorRef Actor)> _sessions = [];

    // A hello can overtake Akka's news of its member. It is kept until the next tick.
    private readonly Dictionary<Address, (Hello Hello, IActorRef Actor)> _early = [];
    private long _lastTick = Stopwatch.GetTimestamp();

    public CoordinatorActor(Dispatcher dispatcher)
    {
        _dispatcher = dispatcher;
        Receive<Frame>(Route);
        Receive<Hello>(Greet);
        Receive<Dismissed>(_ => TakeLeave(Sender));
        Receive<ClusterEvent.IMemberEvent>(change => Track(change.Member));
        Receive<ClusterEvent.ReachabilityEvent>(TrackReachability);
        Receive<Broken>(broken => WriteOff(broken.Session, broken.Reason));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.ReachabilityEvent));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), ClusterSystem.TickInterval);
    }

    protected override void PostStop()
    {
        _cluster.Unsubscribe(Self);
        _dispatcher.Stop();
        foreach (var (session, _) in _sessions.Values.ToList())
            Dismiss(session, "the coordinator stopped");
    }

    private void Route(Frame frame)
    {
        if (!_sessions.TryGetValue(frame.Session, out var node))
            return;
        try
        {
            node.Session.Receive(frame);
        }
        catch (Exception exception)
        {
            // Its link may have lost its place, so the node must start afresh. The others need not.
            Dismiss(node.Session, $"a message from it could not be handled: {exception.Message}");
        }
    }

    /// <summary>A node says hello at every tick until it is answered, so one may be ignored, or come twice.</summary>
    private void Greet(Hello hello)
    {
        IActorRef actor = Sender;
        Address address = actor.Path.Address;
        if (hello.Version != Hello.CurrentVersion)
        {
            string reason = $"it speaks version {Hello.CurrentVersion} of the protocol "
                + $"and this node version {hello.Version}; run one release of Plumb throughout";
            actor.Tell(new Dismissed(reason, ForGood: true));
            return;
        }

        if (!_members.ContainsKey(address))
        {
            _early[address] = (hello, actor);
            return;
        }

        if (SessionAt(address) is { } earlier && earlier.Id != hello.Session)
            Dismiss(earlier, "it started again");

        // The session comes first, since the node opens its bulk path as soon as it is welcomed.
        if (!_sessions.ContainsKey(hello.Session))
        {
            IActorRef self = Self;
            NodeSession session = _dispatcher.Open(
                ClusterSystem.ToEndpoint(address),
                hello,
                frame => actor.Tell(frame, ActorRefs.NoSender),
                reason => self.Tell(new Broken(hello.Session, reason), ActorRefs.NoSender));
            _sessions[hello.Session] = (session, actor);
        }
        actor.Tell(new Welcome(_dispatcher.BulkPort));
    }

    /// <summary>
    /// A joining member may work at once. Akka moves it up only when every member agrees, which a lost one delays.
    /// </summary>
    private void Track(Member member)
    {
        if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
        {
            _members[member.Address] = member.UniqueAddress;
            if (_early.Remove(member.Address, out var early))
                Self.Tell(early.Hello, early.Actor);
            return;
        }

        bool isPresentLife = _members.GetValueOrDefault(member.Address) == member.UniqueAddress;
        if (!isPresentLife)
            return;
        _members.Remove(member.Address);
        bool wasStopped = member.Status is MemberStatus.Leaving or MemberStatus.Exiting;
        if (SessionAt(member.Address) is { } session)
            Dismiss(session, wasStopped ? "it was stopped" : "it stopped answering");
    }

    /// <summary>The node has given up. Until it is down, Akka removes no member and frees no address.</summary>
    private void TakeLeave(IActorRef actor)
    {
        if (_sessions.Values.Any(node => node.Actor.Equals(actor)))
            _cluster.Down(actor.Path.Address);
    }

    private void TrackReachability(ClusterEvent.ReachabilityEvent change)
    {
        if (SessionAt(change.Member.Address) is { } session)
            session.IsReachable = change is ClusterEvent.ReachableMember;
    }

    /// <summary>A node whose link broke is dead or starting afresh, and its next life may need its address.</summary>
    private void WriteOff(long session, string reason)
    {
        if (!_sessions.TryGetValue(session, out var node))
            return;
        Dismiss(node.Session, reason);
        _cluster.Down(node.Actor.Path.Address);
    }

    private void Dismiss(NodeSession session, string reason)
    {
        _sessions.Remove(session.Id, out var node);
        node.Actor.Tell(new Dismissed(reason, ForGood: false));
        _dispatcher.Lose(session, reason);
    }

    private void OnTick()
    {
        _early.Clear();
        foreach (var (session, _) in _sessions.Values)
            session.Tick();
        SpareStorage.ClearIfIdle();

        TimeSpan elapsed = Stopwatch.GetElapsedTime(_lastTick);
        _lastTick = Stopwatch.GetTimestamp();
        _dispatcher.TimePassed(elapsed < LongestTick ? elapsed : LongestTick);
    }

    private NodeSession? SessionAt(Address address) =>
        _sessions.Values.FirstOrDefault(node => node.Actor.Path.Address == address).Session;

    private sealed record Tick;

    private sealed record Broken(long Session, string Reason);
}

using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;

namespace Plumb.Protocol;

/// <summary>
/// The downing rule. The coordinator downs any node that stays unreachable, and never itself; a node that cannot
/// reach the coordinator downs itself. Akka's own resolvers count heads, and may down the one member that cannot
/// be spared.
/// </summary>
internal sealed class CoordinatorSideSurvives : IDowningProvider
{
    public static readonly TimeSpan CoordinatorGrace = TimeSpan.FromSeconds(1);

    // Longer, so that the coordinator first downs a lone node that reports it unreachable.
    private static readonly TimeSpan NodeGrace = TimeSpan.FromSeconds(2.5);

    /// <summary>Akka finds the class by its name in akka.conf, and wants just these parameters.</summary>
    public CoordinatorSideSurvives(ActorSystem system, Cluster cluster)
    {
        _ = system;
        DowningActorProps = Props.Create(() => new Judge(cluster));
    }

    public TimeSpan DownRemovalMargin => TimeSpan.Zero;

    public Props DowningActorProps { get; }

    private sealed record StillUnreachable(Member Member);

    /// <summary>An actor, so it handles one message at a time. It keeps a timer for each member in its grace.</summary>
    private sealed class Judge : ReceiveActor, IWithTimers
    {
        private readonly Cluster _cluster;
        private readonly bool _isCoordinator;

        public Judge(Cluster cluster)
        {
            _cluster = cluster;
            _isCoordinator = cluster.SelfRoles.Contains(ClusterSystem.CoordinatorRole);
            Receive<ClusterEvent.UnreachableMember>(
                lost => IsOnOtherSide(lost.Member) && lost.Member.Status != MemberStatus.Down,
                lost => StartGrace(lost.Member));
            Receive<ClusterEvent.ReachableMember>(back => Timers.Cancel(back.Member.UniqueAddress));
            Receive<ClusterEvent.MemberRemoved>(gone => Timers.Cancel(gone.Member.UniqueAddress));
            Receive<ClusterEvent.MemberDowned>(_ => _isCoordinator, downed => WriteOff(downed.Member));
            Receive<StillUnreachable>(still => DownTheNode(still.Member));
        }

        public ITimerScheduler Timers { get; set; } = null!;

        protected override void PreStart() => _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.ReachabilityEvent),
            typeof(ClusterEvent.MemberDowned),
            typeof(ClusterEvent.MemberRemoved));

        protected override void PostStop() => _cluster.Unsubscribe(Self);

        /// <summary>One node's view of another decides nothing.</summary>
        private bool IsOnOtherSide(Member member) => _isCoordinator != member.HasRole(ClusterSystem.CoordinatorRole);

        private void StartGrace(Member unreachable)
        {
            TimeSpan grace = _isCoordinator ? CoordinatorGrace : NodeGrace;
            Timers.StartSingleTimer(unreachable.UniqueAddress, new StillUnreachable(unreachable), grace);
        }

        /// <summary>
        /// Akka removes a downed member only when it is unreachable too, and until then keeps the node's next life from
        /// its address. This event makes it unreachable at once, where the detector would take a failure timeout.
        /// </summary>
        private void WriteOff(Member downed)
        {
            Timers.Cancel(downed.UniqueAddress);
            Context.System.EventStream.Publish(new QuarantinedEvent(downed.Address, downed.UniqueAddress.Uid));
        }

        private void DownTheNode(Member unreachable) =>
            _cluster.Down(_isCoordinator ? unreachable.Address : _cluster.SelfAddress);
    }
}

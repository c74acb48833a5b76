using Akka.Actor;
using Akka.Cluster;

namespace Plumb.Protocol;

/// <summary>
/// The downing rule. The coordinator downs any node that stays unreachable, and never itself; a node that cannot reach
/// the coordinator downs itself. Akka's own resolvers count heads, and may down the one member that cannot be spared.
/// </summary>
internal sealed class CoordinatorSideSurvives : IDowningProvider
{
    public static readonly TimeSpan CoordinatorGrace = TimeSpan.FromSeconds(1);

    // Longer, so that the coordinator first downs a lone node that reports it unreachable.
    private static readonly TimeSpan NodeGrace = TimeSpan.FromSeconds(2.5);

    public CoordinatorSideSurvives(ActorSystem system, Cluster cluster) => (_, DowningActorProps) = (system, Props.Create(() => new Judge(cluster)));

    public TimeSpan DownRemovalMargin => TimeSpan.Zero;

    public Props DowningActorProps { get; }

    private sealed record StillUnreachable(Member Member);

    private sealed class Judge : ReceiveActor, IWithTimers
    {
        private readonly Cluster _cluster;

        public Judge(Cluster cluster)
        {
            _cluster = cluster;
            bool isCoordinator = cluster.SelfRoles.Contains(ClusterSystem.CoordinatorRole);
            Receive<ClusterEvent.UnreachableMember>(
                lost => isCoordinator != lost.Member.HasRole(ClusterSystem.CoordinatorRole),
                lost => Timers.StartSingleTimer(lost.Member.UniqueAddress, new StillUnreachable(lost.Member), isCoordinator ? CoordinatorGrace : NodeGrace));
            Receive<ClusterEvent.ReachableMember>(back => Timers.Cancel(back.Member.UniqueAddress));
            Receive<ClusterEvent.MemberRemoved>(gone => Timers.Cancel(gone.Member.UniqueAddress));
            Receive<StillUnreachable>(still => cluster.Down(isCoordinator ? still.Member.Address : cluster.SelfAddress));
        }

        public ITimerScheduler Timers { get; set; } = null!;

        protected override void PreStart() =>
            _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.ReachabilityEvent), typeof(ClusterEvent.MemberRemoved));

        protected override void PostStop() => _cluster.Unsubscribe(Self);
    }
}

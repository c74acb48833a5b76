using Akka.Actor;
using Akka.Cluster;
using Plumb.Data;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// The coordinator's side of the cluster: membership, placement and rounds. Bad input is an
/// <see cref="InvalidInputException"/>, also when a node finds it, and all else a <see cref="ClusterException"/>.
/// </summary>
/// <remarks>
/// Any thread may call it, since all that changes is behind the dispatcher's lock. The methods that take a
/// cancellation token block, so they belong on a job's own thread.
/// </remarks>
internal sealed class ClusterEngine : IAsyncDisposable
{
    private readonly Dispatcher _dispatcher;
    private readonly BulkListener _listener;
    private readonly ActorSystem _system;

    private ClusterEngine(EngineOptions options)
    {
        _listener = new(options.Network);
        Dispatcher dispatcher = new(options, _listener);
        _dispatcher = dispatcher;
        try
        {
            _system = ClusterSystem.Start(ClusterSystem.CoordinatorRole, options.Network);
        }
        catch
        {
            _listener.Dispose();
            throw;
        }
        _system.ActorOf(Props.Create(() => new CoordinatorActor(dispatcher)), ClusterSystem.CoordinatorRole);
        Address = ClusterSystem.ToEndpoint(Cluster.Get(_system).SelfAddress);
    }

    /// <summary>What nodes give to --join.</summary>
    public HostPort Address { get; }

    /// <summary>Listens and forms a cluster of one.</summary>
    public static ClusterEngine Start(EngineOptions options) => new(options);

    /// <summary>Has the nodes delete what they keep of any other matrix that is not held.</summary>
    public void KeepOnDisks(Func<IEnumerable<Guid>> keys) => _dispatcher.WantedKeys = keys;

    public void WaitForNodes(int count, CancellationToken cancellation) =>
        _dispatcher.WaitForNodes(count, cancellation);

    /// <summary>
    /// The shape of the data. For shared files and operators it asks a node, and waits for one if there is none.
    /// </summary>
    public MatrixShape Describe(DataOrigin origin, CancellationToken cancellation) =>
        Origins.Describe(_dispatcher, origin, cancellation).Shape;

    /// <summary>As <see cref="Describe"/>, with the stamp of shared files.</summary>
    public Described Inspect(DataOrigin origin, CancellationToken cancellation) =>
        Origins.Describe(_dispatcher, origin, cancellation);

    /// <summary>
    /// Waits for a first node, cuts the matrix and starts to place it. Refuses, with the sizes, a matrix that the
    /// nodes cannot hold.
    /// </summary>
    /// <param name="label">Its name in the timeline and in messages.</param>
    /// <param name="longAxis">The side to cut; null for the longer one.</param>
    /// <param name="job">What it is held for. If the nodes have no room for that, nothing is sent.</param>
    /// <param name="lastingId">Given if nodes should keep it over a restart. See <see cref="PieceKey"/>.</param>
    public HeldMatrix Hold(
        string label,
        DataOrigin origin,
        Axis? longAxis,
        CancellationToken cancellation,
        (JobPlan Plan, bool HasFactor)? job = null,
        string? lastingId = null)
    {
        (MatrixShape shape, long stamp, _) = Origins.Describe(_dispatcher, origin, cancellation);
        Axis axis = longAxis ?? shape.LongAxis;
        JobRules.Check(new(JobCommand.Factor), shape, axis, new Dictionary<Role, MatrixShape>());
        NodeSession[] nodes = _dispatcher.WaitForNodes(1, cancellation);
        var partition = Partition.Plan(shape, axis, nodes.Length, stamp, isOperator: origin is DataOrigin.Operator);
        Capacity.CheckMatrix(partition, nodes);
        if (job is var (plan, hasFactor))
            Capacity.CheckJob(plan, hasFactor, partition, Capacity.LikelyTasks(partition, nodes));
        return Restore(label, origin, partition, lastingId);
    }

    /// <summary>
    /// Holds a matrix again with its earlier partition, so that the bits stay the same. Returns at once, and needs
    /// no node yet.
    /// </summary>
    public HeldMatrix Restore(string label, DataOrigin origin, Partition partition, string? lastingId = null) =>
        new(_dispatcher, label, origin, partition, lastingId is null ? null : PieceKey.Of(lastingId, partition));

    public ClusterSnapshot Snapshot() => _dispatcher.Snapshot();

    /// <summary>The latest thousand or so stretches of work, oldest first.</summary>
    public IReadOnlyList<WorkSpan> Timeline() => _dispatcher.Timeline();

    /// <summary>
    /// Work under way fails with a <see cref="ClusterException"/>. The nodes wait for the next coordinator.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _dispatcher.Stop();
        _listener.Dispose();
        await _system.Terminate().ConfigureAwait(false);
    }
}

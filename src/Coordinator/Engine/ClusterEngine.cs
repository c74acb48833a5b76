using Plumb.Data;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// The coordinator's side of the cluster: membership, placement and rounds. Every member is safe to call from several threads.
/// Those that take a cancellation token block, so they belong on a job's own thread. Bad input is an
/// <see cref="InvalidInputException"/>, also when a node finds it, and all else a <see cref="ClusterException"/>.
/// </summary>
internal sealed class ClusterEngine : IAsyncDisposable
{
    /// <summary>What nodes give to --join.</summary>
    public HostPort Address => throw new NotImplementedException($"{this}");

    /// <summary>Listens and forms a cluster of one.</summary>
    public static ClusterEngine Start(EngineOptions options) => throw new NotImplementedException();

    /// <summary>The shape of the data. For shared files and operators it asks a node, and waits for one if there is none.</summary>
    public MatrixShape Describe(DataOrigin origin, CancellationToken cancellation) => throw new NotImplementedException($"{this}");

    /// <summary>Waits for a first node, cuts the matrix and starts to place it. Refuses, with the sizes, a matrix that the nodes cannot hold.</summary>
    /// <param name="label">Its name in the timeline and in messages.</param>
    /// <param name="longAxis">The side to cut; null for the longer one.</param>
    public HeldMatrix Hold(string label, DataOrigin origin, Axis? longAxis, CancellationToken cancellation) => throw new NotImplementedException($"{this}");

    /// <summary>Holds a matrix again with its earlier partition, so that the bits stay the same. Returns at once, and needs no node yet.</summary>
    public HeldMatrix Restore(string label, DataOrigin origin, Partition partition) => throw new NotImplementedException($"{this}");

    public ClusterSnapshot Snapshot() => throw new NotImplementedException($"{this}");

    /// <summary>The latest thousand or so stretches of work, oldest first.</summary>
    public IReadOnlyList<WorkSpan> Timeline() => throw new NotImplementedException($"{this}");

    /// <summary>Work under way fails with a <see cref="ClusterException"/>. The nodes wait for the next coordinator.</summary>
    public ValueTask DisposeAsync() => throw new NotImplementedException();
}

using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Coordinator.Engine;

/// <summary>One job's view of a held matrix. Disposing frees its vectors on the nodes; after that its sources and its output are not touched.</summary>
internal sealed class ClusterBlocks : IColumnBlocks, IDisposable
{
    /// <summary>How many nodes have done some of its work.</summary>
    public int Workers => throw new NotImplementedException($"{this}");

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation) => throw new NotImplementedException();

    public void Dispose() => throw new NotImplementedException();
}

using Plumb.Jobs;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>A matrix on the nodes. Any number of jobs may use it at once. Disposing drops it, and fails those that still do.</summary>
internal sealed class HeldMatrix : IDisposable
{
    /// <summary>It has the matrix's shape, and is what <see cref="ClusterEngine.Restore"/> needs.</summary>
    public Partition Partition => throw new NotImplementedException($"{this}");

    /// <summary>Returns once every block is on a node. Rounds wait for their blocks by themselves; this tells loading apart from them.</summary>
    public void WaitUntilLoaded(Action<double>? progress, CancellationToken cancellation) => throw new NotImplementedException($"{this}");

    /// <summary>The blocks for one <see cref="Job"/>.</summary>
    /// <param name="label">The job's name in the timeline.</param>
    /// <param name="operands">Needs the plan's long operands, and ignores the rest.</param>
    /// <param name="output">Needed if the plan has a long output.</param>
    public ClusterBlocks Bind(string label, JobPlan plan, IReadOnlyDictionary<Role, DataOrigin> operands, OutputTarget? output) => throw new NotImplementedException($"{this}");

    public IReadOnlyList<MatrixShare> Placement() => throw new NotImplementedException($"{this}");

    /// <summary>Once it returns, the source is read no more.</summary>
    public void Dispose() => throw new NotImplementedException();
}

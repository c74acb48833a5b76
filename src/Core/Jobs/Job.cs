using Plumb.Blocks;
using Plumb.Data;
using Plumb.Method;

namespace Plumb.Jobs;

/// <summary>One job from its inputs to its result, the same on threads and on a cluster. It blocks its thread.</summary>
internal sealed class Job(JobPlan plan, IColumnBlocks blocks, IReadOnlyDictionary<Role, DenseView> shortOperands)
{
    /// <summary>A factor that an earlier job made of these very blocks. It is used if it suits this job, and otherwise ignored.</summary>
    public Factor? Held { get; init; }

    /// <summary>A factor from a file. It is checked against the matrix, and refused if it was made from another.</summary>
    public Factor? Saved { get; init; }

    /// <summary>Called on the threads that do the work, so it should be quick.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    public JobResult Run(CancellationToken cancellation) => throw new NotImplementedException($"{plan} {blocks} {shortOperands}");
}

using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>A finished job. Its results are laid out as their <see cref="OutputPlan"/> says.</summary>
internal sealed record JobResult(Factor Factor, JobReport Report, IReadOnlyList<string> Warnings)
{
    /// <summary>Null if there is none, or if it is long and the host has sent it elsewhere.</summary>
    public DenseView? Result { get; init; }

    /// <summary>Null in the same cases.</summary>
    public DenseView? Residual { get; init; }

    public FitStatistics? Statistics { get; init; }
}

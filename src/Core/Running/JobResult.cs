using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>What Core knows of a job's report. Rows and Columns are the stored matrix's; Method and Sketch are what was used.</summary>
internal sealed record JobReport(
    long Rows,
    long Columns,
    int Rank,
    double Condition,
    double PreconditionedCondition,
    SolveMethod Method,
    SketchKind Sketch,
    int SketchSize,
    long Seed,
    string Kernel,
    int Refinements,
    double Error,
    double FactorSeconds,
    double ApplySeconds)
{
    /// <summary>The time spent in each <see cref="Phase"/>, in their order; empty where it is not known.</summary>
    public IReadOnlyList<double> PhaseSeconds { get; init; } = [];
}

/// <summary>The outcome. Result and Residual are laid out as their <see cref="OutputPlan"/> says; a long one is null here, since the blocks wrote it.</summary>
internal sealed record JobResult(Factor Factor, DenseView? Result, DenseView? Residual, JobReport Report, IReadOnlyList<string> Warnings, FitStatistics? Statistics);

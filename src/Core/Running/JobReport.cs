using Plumb.Kernels;
using Plumb.Method;

namespace Plumb.Running;

/// <summary>
/// What Core knows of a job's report. Rows and Columns are the stored matrix's; Method and Sketch are what was used.
/// </summary>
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

    /// <summary>How the factor that served was made; empty where it is not known.</summary>
    public string Route { get; init; } = "";

    /// <summary>Of the factor: a double's, unless the job needed multiprecision.</summary>
    public int PrecisionBits { get; init; } = Scalar.Bits;

    /// <summary>The estimate of what the job added to the process that factored; 0 where it is not known.</summary>
    public long MemoryBytes { get; init; }

    public static JobReport Of(WideMatrix a, Factor factor, Verdict verdict)
    {
        double[] seconds = a.Monitor.Seconds();
        return new(
            a.Plan.Matrix.Rows,
            a.Plan.Matrix.Columns,
            factor.Rank,
            factor.Condition,
            verdict.PreconditionedCondition,
            factor.Method,
            factor.Options.Sketch,
            factor.Options.SketchSize ?? 0,
            factor.Options.Seed,
            Simd.KernelName,
            verdict.Refinements,
            verdict.ReportedError,
            FactorSeconds: seconds.Take((int)Phase.Apply).Sum(),
            ApplySeconds: seconds.Skip((int)Phase.Apply).Sum())
        {
            PhaseSeconds = seconds,
            Route = RouteOf(factor),
            PrecisionBits = factor.Bits,
            MemoryBytes = a.Memory.PeakBytes,
        };
    }

    /// <summary>Whatever of a run's time was not computing counts as loading.</summary>
    public double LoadSeconds(TimeSpan total) => Math.Max(0, total.TotalSeconds - FactorSeconds - ApplySeconds);

    private static string RouteOf(Factor factor)
    {
        if (factor.Big is not null)
            return "multiprecision";
        if (factor.Y is null)
            return "iterative";
        if (factor.IsRough)
            return "sampled-single";
        if (!factor.IsSquared)
            return factor.IsSampled ? "sampled" : "paper";
        string squaring = factor.Square is null ? "squared" : "squared-accurately";
        return factor.IsSampled ? $"sampled-{squaring}" : squaring;
    }
}

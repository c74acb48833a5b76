using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>One run of the <see cref="Driver"/> on a host's data, with a report. It blocks its thread.</summary>
internal sealed class Job(JobPlan plan)
{
    /// <summary>An earlier job's factor of these very blocks. It is used if it suits this job.</summary>
    public Factor? Held { get; init; }

    /// <summary>A factor from a file. It is refused if it was made from another matrix.</summary>
    public Factor? Saved { get; init; }

    /// <summary>In place of the cost model's choice, so that the routes can be compared.</summary>
    public Strategy? Strategy { get; init; }

    /// <summary>Called on the threads that do the work, so it should be quick.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    /// <summary>What each stage must fit in.</summary>
    public MemoryRoom Room { get; init; } = MemoryRoom.OfProcess;

    public JobResult Run(IJobHost host, CancellationToken cancellation = default)
    {
        DenseView? vectors = ReadShort(host, plan.Find(Role.Vectors));
        DenseView? offset = ReadShort(host, plan.Find(Role.Offset));
        DenseView? scaling = ReadShort(host, plan.Scaling);
        ShortData data = new(vectors, offset, AllocateShort(plan.Result), AllocateShort(plan.Residual));

        JobMonitor monitor = new() { Progress = Progress, Cancellation = cancellation };
        WideMatrix a = new(plan, host.Blocks, scaling, monitor) { Memory = new(Room) };
        Factor? given = GivenFactor(a);
        MemoryCheck.Require(a, JobMemory.Of(a).Peak(given is not null, holdsOutput: host.LongOutput is not null));
        Driver driver = new(a, new(plan, given, Strategy));
        (Factor factor, Verdict verdict, FitStatistics? statistics) = driver.Run(data);
        if (plan.Spec.Command == JobCommand.Factor)
            factor = factor.WithFingerprint(a);

        return new(factor, JobReport.Of(a, factor, verdict), JobWarnings.Of(a, factor, verdict))
        {
            Result = plan.Result is { IsLong: true } ? host.LongOutput : data.Result,
            Residual = plan.Residual is { IsLong: true } ? host.LongOutput : data.Residual,
            Statistics = statistics,
        };
    }

    private static DenseView? ReadShort(IJobHost host, OperandPlan? operand) =>
        operand is { IsLong: false } ? host.ReadShort(operand) : null;

    private static DenseView? AllocateShort(OutputPlan? output) =>
        output is { IsLong: false } ? output.Allocate() : null;

    private Factor? GivenFactor(WideMatrix a)
    {
        if (Saved is null)
            return Held is not null && Suits(Held) ? Held : null;
        Fingerprint.Verify(Saved, a);
        return Saved;
    }

    /// <summary>Options left at their defaults accept whatever the held factor was made with.</summary>
    private bool Suits(Factor held)
    {
        FactorOptions asked = plan.Spec.Options;
        FactorOptions made = held.Options;
        FactorOptions usual = new();
        return held.IsBare
            && plan.IsBare
            && (asked.Sketch == usual.Sketch || asked.Sketch == made.Sketch)
            && (asked.Seed == usual.Seed || asked.Seed == made.Seed)
            && (asked.SketchSize is null || asked.SketchSize == made.SketchSize)
            && (asked.RankTolerance is null || asked.RankTolerance == made.RankTolerance)
            && (asked.Method == SolveMethod.Auto || asked.Method == held.Method)
            && (plan.Spec.Command != JobCommand.Factor || held.Fingerprint is not null);
    }
}

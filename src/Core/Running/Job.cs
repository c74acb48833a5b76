using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>One job from its inputs to its result, the same on threads and on a cluster. It blocks its thread.</summary>
internal sealed class Job(JobPlan plan, IColumnBlocks blocks, IReadOnlyDictionary<Role, DenseView> shortOperands)
{
    /// <summary>A result with a larger relative error than this comes with a warning.</summary>
    private const double NotableError = 1e-10;

    /// <summary>A factor that an earlier job made of these very blocks. It is used if it suits this job, and otherwise ignored.</summary>
    public Factor? Held { get; init; }

    /// <summary>A factor from a file. It is checked against the matrix, and refused if it was made from another.</summary>
    public Factor? Saved { get; init; }

    /// <summary>Called on the threads that do the work, so it should be quick.</summary>
    public IProgress<ProgressUpdate>? Progress { get; init; }

    public JobResult Run(CancellationToken cancellation)
    {
        Rounds rounds = new(plan, blocks) { Progress = Progress, Cancellation = cancellation };
        rounds.PrepareScaling();
        ShortSide side = new(rounds, shortOperands);
        if (Saved is not null)
            Fingerprints.Verify(Saved, rounds, side);
        Factor? known = Saved ?? (Held is not null && Suits(Held, rounds, side) ? Held : null);
        if (known is not null && (known.V is not null || !Strategy.NeedsY(plan)))
            return Apply(rounds, side, known);

        Strategy strategy = Strategy.Choose(plan);
        try
        {
            return Apply(rounds, side, Factorizer.Run(rounds, side, strategy));
        }
        catch (NotConvergedException) when (strategy != Strategy.Direct(plan) && !rounds.HasWrittenOutput)
        {
            // The shortcuts give up sooner than the method proper.
            return Apply(rounds, side, Factorizer.Run(rounds, side, Strategy.Direct(plan)));
        }
    }

    /// <summary>Options left at their defaults accept whatever the held factor was made with.</summary>
    private bool Suits(Factor held, Rounds rounds, ShortSide side)
    {
        (FactorOptions asked, FactorOptions made, FactorOptions usual) = (plan.Spec.Options, held.Options, new());
        return held.IsPlain && side.IsPlain && rounds.Scaling.Mode == ScalingMode.None
            && (asked.Sketch == usual.Sketch || asked.Sketch == made.Sketch)
            && (asked.Seed == usual.Seed || asked.Seed == made.Seed)
            && (asked.SketchSize is null || asked.SketchSize == made.SketchSize)
            && (asked.RankTolerance is null || asked.RankTolerance == made.RankTolerance)
            && (asked.Method == SolveMethod.Auto || asked.Method == MethodOf(held))
            && (held.Fingerprint is not null || plan.Spec.Command != JobCommand.Factor);
    }

    private static SolveMethod MethodOf(Factor factor) => factor.V is null ? SolveMethod.Iterative : SolveMethod.Direct;

    private JobResult Apply(Rounds rounds, ShortSide side, Factor factor)
    {
        ShortData data = new(Short(Role.Vectors), Short(Role.Offset), Allocate(plan.Result), Allocate(plan.Residual));
        Verdict verdict = new() { PreconditionedCondition = factor.PreconditionedCondition };
        FitStatistics? statistics = null;
        if (plan.Spec.Command == JobCommand.Factor)
        {
            factor = factor with { Fingerprint = factor.Fingerprint ?? Fingerprints.Take(rounds, side) };
        }
        else if (plan.Spec.Command == JobCommand.Leverage)
        {
            verdict = Leverage.Run(rounds, side, factor);
        }
        else
        {
            rounds.Enter(Phase.Apply);
            var applier = Applier.Create(rounds, side, factor);
            verdict = applier.Run(data);
            statistics = plan.Spec.WantStatistics ? Covariance.Describe(rounds, side, factor, applier.ResidualSumOfSquares) : null;
        }

        return new(factor, data.Result, data.Residual, Report(rounds, factor, verdict), Warnings(side, factor, verdict), statistics);
    }

    private DenseView? Short(Role role) => plan.Find(role) is { IsLong: false } ? shortOperands[role] : null;

    private static DenseView? Allocate(OutputPlan? output) => output is { IsLong: false } ? DenseView.Allocate(output.Field, output.Count, output.Length) : null;

    private JobReport Report(Rounds rounds, Factor factor, Verdict verdict)
    {
        double[] seconds = [.. rounds.Clock()];
        double factoring = 0, applying = 0;
        for (Phase phase = Phase.Sketch; phase <= Phase.Output; phase++)
            (factoring, applying) = phase < Phase.Apply ? (factoring + seconds[(int)phase], applying) : (factoring, applying + seconds[(int)phase]);
        FactorOptions options = factor.Options;
        return new(
            plan.Matrix.Rows, plan.Matrix.Columns, factor.Rank, Math.Max(1, factor.Original.Condition), verdict.PreconditionedCondition, MethodOf(factor),
            options.Sketch, options.SketchSize ?? 0, options.Seed, Simd.KernelName, verdict.Refinements, verdict.ReportedError, factoring, applying)
        {
            PhaseSeconds = seconds,
        };
    }

    private List<string> Warnings(ShortSide side, Factor factor, Verdict verdict)
    {
        List<string> warnings = [];
        int used = 0;
        for (int i = 0; i < plan.M; i++)
            used += side.IsLeftOut(i) ? 0 : 1;
        if (factor.Rank < used)
            warnings.Add($"the rank is {factor.Rank}, not {used}: dropped {used - factor.Rank} dependent {(plan.LongAxis == Axis.Columns ? "row" : "column")}{(used - factor.Rank == 1 ? "" : "s")}");
        if (plan.Spec.Options.Method == SolveMethod.Iterative && factor.V is not null)
            warnings.Add("the direct method was used, as the iterative one could not do this job");
        if (verdict.Shortfall > NotableError)
            warnings.Add($"the relative error may be as large as {verdict.ReportedError:0e0}{(plan.Spec.Options.Refinements is null ? "" : "; --refine auto would lower it")}");
        return warnings;
    }
}

using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>
/// Gets a factor and applies it: a shortcut's, else the paper's, else one in multiprecision. Every caller comes
/// through here: the library, threads, workers and the coordinator.
/// One thread uses it at a time, and it keeps its working memory, so that a further run allocates nothing.
/// </summary>
internal sealed class Driver(WideMatrix a, FactorCache factors)
{
    private Solver? _solver;

    /// <summary>Fills in the short results. The blocks write the long one.</summary>
    public Outcome Run(in ShortData data)
    {
        a.HasWrittenOutput = false;
        if (factors.NeedsMultiprecision)
            return RunInMultiprecision(data);

        try
        {
            return RunInDoubles(data);
        }
        catch (NotConvergedException) when (!a.HasWrittenOutput && BigFactorizer.CanFactor(a))
        {
            return RunInMultiprecision(data);
        }
    }

    private Outcome RunInMultiprecision(in ShortData data)
    {
        Factor factor = factors.Multiprecision(a);
        try
        {
            return Apply(factor, data);
        }
        catch (RuinedFitException)
        {
            return Apply(BigFactorizer.Balanced(a, factor), data) with { Factor = factor };
        }
    }

    private Outcome RunInDoubles(in ShortData data)
    {
        if (!factors.HasShortcutFor(a.Plan))
            return Apply(factors.Direct(a), data);

        try
        {
            return Apply(factors.Shortcut(a), data);
        }
        catch (NotConvergedException) when (!a.HasWrittenOutput)
        {
            // A shortcut gives up sooner than the paper's method. Once there is output it is too late to start
            // again, since the output may have replaced the input.
            Factor direct = factors.Direct(a);
            factors.GiveUpShortcut();
            return Apply(direct, data);
        }
    }

    private Outcome Apply(Factor factor, in ShortData data)
    {
        Outcome outcome = a.Plan.Spec.Command switch
        {
            JobCommand.Factor => new(factor, new() { PreconditionedCondition = factor.PreconditionedCondition }),
            JobCommand.Leverage => new(factor, Leverage.Run(a, factor)),
            _ => Solve(factor, data),
        };
        return outcome with { Verdict = outcome.Verdict with { GivenUp = DroppedRows.Of(a, factor)?.GivenUp ?? 0 } };
    }

    private Outcome Solve(Factor factor, in ShortData data)
    {
        if (_solver is null || !ReferenceEquals(_solver.Factor, factor))
        {
            a.Monitor.Enter(Phase.Apply);
            _solver = Solver.For(a, factor);
        }

        // It may need a better factor, which is to be had only before the residual is written.
        Covariance? covariance = a.Plan.Spec.WantStatistics ? new(a, factor) : null;
        Verdict verdict = _solver.Run(data);
        return new(factor, verdict, covariance?.Describe(((TallSolver)_solver).Residual));
    }

    /// <summary>The factor that served, and how good its results are.</summary>
    public readonly record struct Outcome(Factor Factor, Verdict Verdict, FitStatistics? Statistics = null);
}

using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>
/// Gets a factor and applies it. Every caller comes through here: the library, threads, workers and the coordinator.
/// One thread uses it at a time, and it keeps its working memory, so that a further run allocates nothing.
/// </summary>
internal sealed class Driver(WideMatrix a, FactorCache factors)
{
    private Solver? _solver;

    /// <summary>Fills in the short results. The blocks write the long one.</summary>
    public Outcome Run(in ShortData data)
    {
        a.HasWrittenOutput = false;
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
            Outcome outcome = Apply(factors.Direct(a), data);
            factors.GiveUpShortcut();
            return outcome;
        }
    }

    private Outcome Apply(Factor factor, in ShortData data) => a.Plan.Spec.Command switch
    {
        JobCommand.Factor => new(factor, new() { PreconditionedCondition = factor.PreconditionedCondition }),
        JobCommand.Leverage => new(factor, Leverage.Run(a, factor)),
        _ => Solve(factor, data),
    };

    private Outcome Solve(Factor factor, in ShortData data)
    {
        if (_solver is null || !ReferenceEquals(_solver.Factor, factor))
        {
            a.Monitor.Enter(Phase.Apply);
            _solver = Solver.For(a, factor);
        }

        Verdict verdict = _solver.Run(data);
        if (!a.Plan.Spec.WantStatistics)
            return new(factor, verdict);
        return new(factor, verdict, Covariance.Describe(a, factor, _solver.ResidualSumOfSquares()));
    }

    /// <summary>The factor that served, and how good its results are.</summary>
    public readonly record struct Outcome(Factor Factor, Verdict Verdict, FitStatistics? Statistics = null);
}

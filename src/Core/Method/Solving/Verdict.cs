using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>The accuracy of a job's results, the worst among its vectors.</summary>
internal struct Verdict
{
    /// <summary>Where ε·κ is all that can be had, only a result with hardly a digit is a failure.</summary>
    private const double UselessError = 1e-2;

    private const double LargestFirstOrder = 0.01;

    /// <summary>Below this a result's entries are subnormal, or nearly so.</summary>
    private const double TinyResult = 1e-300;

    /// <summary>The relative error of the results.</summary>
    public double Error;

    /// <summary>The same, but relative to the input where a result cancels. This decides on failure.</summary>
    public double Shortfall;

    /// <summary>What dropping nearly dependent rows may have changed. It is reported, but it is no failure.</summary>
    public double Cost;

    /// <summary>The directions that were given up. With any, no digit is sure.</summary>
    public int GivenUp;

    /// <summary>Whether the result has the least norm in balanced units, and not in the user's.</summary>
    public bool IsBalanced;

    public int Refinements;

    public double PreconditionedCondition;

    private bool _hasUnderflowed;

    /// <summary>The result's own rounding comes on top of everything.</summary>
    public readonly double ReportedError =>
        Math.Min(Error + (GivenUp > 0 ? 1 : Cost) + (Scalar.Epsilon / 2), double.MaxValue);

    public void AddRelative(double error, double shortfall)
    {
        Error = Math.Max(Error, double.IsNaN(error) ? double.MaxValue : error);
        Shortfall = Math.Max(Shortfall, double.IsNaN(shortfall) ? double.MaxValue : shortfall);
    }

    /// <summary>Counts a result by its error, its norm, and the norm it would have without cancellation.</summary>
    public void AddAbsolute(double error, double norm, double inputNorm)
    {
        if (error == 0)
            return;
        double trueNorm = norm - error;
        AddRelative(error / Math.Max(trueNorm, Scalar.Epsilon * inputNorm), error / Math.Max(trueNorm, inputNorm));
    }

    /// <summary>Costs are first-order estimates, and a large one only says that no digit is sure.</summary>
    public void AddCost(double relative) => Cost = Math.Max(Cost, relative < LargestFirstOrder ? relative : 1);

    public void AddCost(double error, double norm, double inputNorm) =>
        AddCost(error == 0 ? 0 : error / Math.Max(norm - error, Scalar.Epsilon * inputNorm));

    /// <summary>A result of norm·2^exponent may be too large for a double, or so small that it loses digits.</summary>
    public void AddRange(double norm, int exponent)
    {
        double actual = Math.ScaleB(norm, exponent);
        if (!double.IsFinite(actual))
        {
            throw new NotConvergedException(
                "the result is too large for double precision; bring the inputs' units closer to 1");
        }

        if (norm <= 0 || actual > TinyResult)
            return;
        double lost = Math.Min(1, double.Epsilon / actual);
        AddRelative(lost, lost);
        _hasUnderflowed |= lost > Demand.NotableError;
    }

    /// <summary>Whoever fixes the count of steps gets what they give, and multiprecision has the last word.</summary>
    public readonly void ThrowIfUnconverged(JobPlan plan, Factor factor)
    {
        if (plan.Spec.Options.Refinements is not null)
            return;
        if (_hasUnderflowed)
        {
            throw new NotConvergedException(
                "the result is too small for double precision; bring the inputs' units closer to 1");
        }

        double allowed = Math.Max(plan.Matrix.Kind == MatrixKind.Operator ? UselessError : 0, plan.Demand.Notable);
        if (factor.Big is null && Shortfall > allowed)
        {
            throw new NotConvergedException(
                $"did not converge: the relative error stays near {Shortfall:0e0}, as the matrix is too "
                + $"ill-conditioned; a larger {plan.Spec.Names.RankTolerance} drops its weakest directions");
        }
    }
}

using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The relative error of one plain solve, in the image norm ‖A*·h‖. Each step of refinement is such a solve for the
/// error that is left, so this is also the rate at which refinement contracts. It is an estimate from a first-order
/// analysis, not a bound: refinement goes by the rate that it observes wherever that is worse.
/// </summary>
internal static class ErrorModel
{
    /// <param name="kappa">κ, the condition number of the equilibrated matrix.</param>
    /// <param name="preconditioned">cond(P⁻¹A).</param>
    /// <param name="isSquared">Whether X came from A·A* itself.</param>
    public static double Contraction(double kappa, double preconditioned, bool isSquared)
    {
        // Even at κ = 1, each of the seven steps rounds, and so does the result.
        const double Roundings = 8;

        // A product with A or a solve with R is exact for a matrix that differs by ε times its norm, and P⁻¹ magnifies
        // that by κ: once on the way to e, and once on the way back from f. Y could magnify it by cond(P⁻¹A) again,
        // but rounding spreads over all directions, so the estimate takes the root of that.
        double preconditioning = 2 * kappa * Math.Sqrt(preconditioned);

        // X is formed and inverted in plain precision, and its condition number is the square of cond(P⁻¹A).
        double inverting = preconditioned * preconditioned;

        // A·A* is rounded by ε·‖A‖², and P⁻¹ magnifies that from both sides.
        double squaring = isSquared ? kappa * kappa : 0;

        return Scalar.Epsilon * (Roundings + preconditioning + inverting + squaring);
    }

    /// <summary>What a rough X adds to that.</summary>
    public static double OfSinglePrecision(double preconditioned) =>
        SinglePairs.Epsilon * preconditioned * preconditioned;

    /// <summary>
    /// What <see cref="LongSums"/> may add to that: in A·b, in X, and in A·A* if X came from it. It is the worst case,
    /// and counts where a tolerance is to be met on the model's word.
    /// </summary>
    public static double OfLongSums(WideMatrix a, Factor factor)
    {
        if (!a.Plan.Demand.IsRelaxed || factor.Square is not null)
            return 0;
        double kappa = factor.Equilibrated.Condition;
        double squaring = factor.IsSquared ? kappa * kappa : 0;
        double preconditioned = factor.PreconditionedCondition;
        double rough = factor.IsRough ? LongSums.OfPanel * OfSinglePrecision(preconditioned) : 0;
        return (a.LongSumRounding * (kappa + (preconditioned * preconditioned) + squaring)) + rough;
    }

    /// <summary>With rows of norm 1, rounding them by ε could make the matrix singular from ε·‖A⁺‖ = ½ on.</summary>
    public static bool IsSingular(Extremes equilibrated) => !(Scalar.Epsilon * equilibrated.InverseNorm < 0.5);
}

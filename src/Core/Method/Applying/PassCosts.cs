using Plumb.Data;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>Where a cheaper <see cref="PassKind"/> saves time, for a count of vectors.</summary>
internal static class PassCosts
{
    /// <summary>Below so many products, a pass takes less time than its kernels take to compile.</summary>
    private const double FewestProducts = 1 << 18;

    /// <summary>With fewer real vectors, a dense pass waits for memory at any precision but the highest.</summary>
    private const int FewestDenseVectors = 3;

    /// <summary>Biased sums divide by the columns' multipliers.</summary>
    private const double WidestScaling = 1e100;

    /// <summary>Biased sums need each row's true size, which only an independent one is sure to have.</summary>
    public static bool CanBoundTerms(WideMatrix a, Preconditioner p) =>
        p.Rank == a.M && a.ScalingSpread <= WidestScaling;

    /// <summary>An operator's products have one precision only.</summary>
    public static bool Matter(JobPlan plan, int count) =>
        plan.Matrix.Kind != MatrixKind.Operator && (double)plan.Matrix.Entries * count >= FewestProducts;

    public static bool UpdatesPay(JobPlan plan, int count) =>
        plan.Matrix.Kind == MatrixKind.Dense ? BiasedSumsPay(plan, count) : Matter(plan, count);

    public static bool BiasedSumsPay(JobPlan plan, int count) =>
        plan.Matrix.Kind == MatrixKind.Dense
        && count * (int)plan.Matrix.Field >= FewestDenseVectors
        && Matter(plan, count);
}

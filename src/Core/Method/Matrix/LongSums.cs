using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The rounding of plain sums along the long side. Where values repeat, as indicators do, the roundings of a run of
/// additions all lean one way. Refinement sees that for itself, but a result that goes without it must allow for it.
/// </summary>
internal static class LongSums
{
    /// <summary>The sum of one dense panel loses so many times the ε of its precision.</summary>
    public const double OfPanel = BlockSizes.Depth / AdditionsPerEpsilon;

    /// <summary>A run of additions loses about ε for every so many of them.</summary>
    private const double AdditionsPerEpsilon = 6;

    /// <summary>Relative to the terms.</summary>
    public static double Rounding(JobPlan plan) => Scalar.Epsilon * Additions(plan) / AdditionsPerEpsilon;

    /// <summary>The most that follow one another: within a strip, and then over the strips.</summary>
    private static double Additions(JobPlan plan)
    {
        ProductRound round = new() { Terms = ProductTerms.Forward, Limbs = 1, Layout = Products.LayoutFor(plan, 1, 1) };
        int strips = Strips.For(round, plan.Matrix with { Rows = plan.M, Columns = plan.N }).Count;
        double columns = (double)plan.N / strips;

        // Dense columns are summed a panel at a time.
        bool hasPanels = plan.Matrix.Kind == MatrixKind.Dense && columns > BlockSizes.Depth;
        return strips + (hasPanels ? BlockSizes.Depth + (columns / BlockSizes.Depth) : columns);
    }
}

using Plumb.Data;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>When leverage scores and standard errors are refined, which costs accurate passes with m vectors.</summary>
internal static class PlainPrecision
{
    /// <summary>Up to so many products in such a pass, it takes some milliseconds.</summary>
    private const double CheapProducts = 1e7;

    /// <summary>Where refining is that cheap, a loss of more than two digits is won back.</summary>
    private const double SlightError = 2e-14;

    /// <summary>The relative error of one plain solve.</summary>
    public static double Error(WideMatrix a, Factor factor) =>
        factor.Contraction + ErrorModel.OfLongSums(a, factor);

    public static bool WouldShow(WideMatrix a, double error)
    {
        if (a.Plan.Matrix.Kind == MatrixKind.Operator || a.Plan.Spec.Options.Refinements == 0)
            return false;

        // The other half is for σ, or for the sums of squares.
        if (a.Plan.Demand.IsRelaxed)
            return !(error <= a.Plan.Demand.OfRefinement / 2);
        bool isCheap = (a.Plan.Matrix.Entries + ((double)a.M * a.M)) * a.M <= CheapProducts;
        return !(error <= (isCheap ? SlightError : Demand.NotableError));
    }
}

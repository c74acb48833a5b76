using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What a job wants of the last pass, beside the norms of b̃ and of r = b − b̃.</summary>
/// <param name="Output">Which of the two the blocks write, if any.</param>
/// <param name="IsZero">It is known to be zero, which is better written exactly than nearly.</param>
/// <param name="WantsForward">A·r too.</param>
internal readonly record struct LongResult(LongOutput Output, bool IsZero, bool WantsForward = false);

/// <summary>b̃ = A*·h. The blocks write b̃ or b − b̃ in the job's units. A job that needs only h skips it.</summary>
internal static class Step7MultiplyByAdjoint
{
    public static void Run(Equation equation, JobVectors b, LongResult? wanted, PassKind kind)
    {
        if (wanted is not { } result)
            return;
        equation.A.Monitor.Enter(Phase.Output);
        ProductTerms terms = Prepare(b, result, equation.Products.StoreMultipliers);
        if (kind == PassKind.Update)
            equation.FinishDraft(new(terms, result.Output));
        else
            equation.Products.RunResidual(terms | kind.Terms(), equation.H, kind.Limbs(), result.Output);
    }

    /// <summary>Fills in what the output is multiplied by, and gives the terms of the pass.</summary>
    public static ProductTerms Prepare(JobVectors b, LongResult result, double[] multipliers)
    {
        // The blocks are given −h, so the image that they find is −b̃.
        bool isImage = result.Output == LongOutput.Image;
        double sign = isImage ? -1 : 1;
        for (int v = 0; v < multipliers.Length; v++)
            multipliers[v] = (result.IsZero ? 0 : sign) * b.StoreMultiplier(v);

        ProductTerms terms = ProductTerms.Adjoint | ProductTerms.Norms | b.LayoutTerms;
        if (!isImage)
            terms |= b.ReadTerms;
        if (result.WantsForward)
            terms |= ProductTerms.Forward;
        return terms;
    }
}

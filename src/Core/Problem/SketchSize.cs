using Plumb.Kernels;

namespace Plumb.Problem;

/// <summary>l, the number of columns of G, and what follows from it. cond(P⁻¹A) is about (√l + √m)/(√l − √m).</summary>
internal static class SketchSize
{
    public static int Usual(JobPlan plan) => Usual(plan.Spec.Options, plan.M);

    /// <summary>The size that was asked for, or else the default for the kind of sketch.</summary>
    public static int Usual(FactorOptions options, int m)
    {
        if (options.SketchSize is { } asked)
            return asked;

        // A sparse G costs the same at any size, so it gets twice the rows' number, for cond(P⁻¹A) ≈ 6. A dense one
        // costs in proportion to l, and gets the paper's m + 4.
        return options.Sketch == SketchKind.Sparse ? Doubled(m) : m + 4;
    }

    /// <summary>The size to try after one that gave a poor preconditioner.</summary>
    public static int After(int l) => Math.Min(Doubled(l), SketchMatrix.MaxSize);

    /// <summary>
    /// The cond(P⁻¹A) that a Gaussian G typically gives: the spread of its singular values on the rows.
    /// </summary>
    public static double TypicalCondition(SketchMatrix g, int rank)
    {
        if (g.Kind is null)
            return 1;
        double largest = Math.Sqrt(g.Size) + Math.Sqrt(rank);
        double smallest = Math.Sqrt(g.Size) - Math.Sqrt(Math.Max(0, rank - 1));
        return largest / smallest;
    }

    /// <summary>The 16 keep a tiny sketch from losing a direction by chance.</summary>
    private static int Doubled(int size) => (2 * size) + 16;
}

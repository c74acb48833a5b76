using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// Step 1 on a random sample of the columns, which spares a pass over A. A sample may miss what matters, but X is
/// formed from all of A and shows that. The whole sketch then takes over.
/// </summary>
internal static class ColumnSample
{
    /// <summary>With so many columns for each row, a sample of like columns is about as good as the sketch.</summary>
    private const int ColumnsPerRow = 6;

    /// <summary>Fewer would seldom show a feature that is rare.</summary>
    private const int FewestColumns = 2048;

    /// <summary>A denser sample saves too little to be worth the risk, and a thinner one nothing more.</summary>
    private const int LeastStride = 8;
    private const int GreatestStride = 128;

    /// <summary>Below this the whole sketch takes a millisecond.</summary>
    private const long FewestEntries = 1 << 20;

    /// <summary>With a wider scale or weights a few columns may outweigh all the others.</summary>
    private const double WidestScaling = 1e6;

    /// <summary>Estimates of κ are from below, so a sample settles only a rank that is this far from doubt.</summary>
    private const double RankMargin = 10;

    /// <summary>Rows of norm 1 give A a norm of √m at most. At this many times that, they were misjudged.</summary>
    private const double Misjudged = 4;

    /// <summary>1 where a sample does not pay. In a sparse matrix it would miss whole rows.</summary>
    public static int Stride(JobPlan plan)
    {
        long stride = plan.N / Math.Max(FewestColumns, (long)ColumnsPerRow * plan.M);
        bool pays = plan.Matrix.Kind == MatrixKind.Dense && plan.Matrix.Entries >= FewestEntries;
        return pays && stride >= LeastStride ? (int)Math.Min(stride, GreatestStride) : 1;
    }

    public static bool IsPromising(WideMatrix a) => a.ScalingSpread <= WidestScaling && a.ShortSide.RowsInUse == a.M;

    /// <summary>Before the pass over A. Rank is never dropped on a sample's word.</summary>
    public static bool ShowsFullRank(Preconditioner p, RankTolerance tolerance, Extremes sampled) =>
        p.Rank == p.M && IsFarFromDoubt(sampled, tolerance);

    /// <summary>After it, when the norms are those of A itself.</summary>
    public static bool Holds(Factor factor, RankTolerance tolerance) =>
        factor.Rank == factor.P.M
        && IsFarFromDoubt(factor.Equilibrated, tolerance)
        && factor.Equilibrated.Norm <= Misjudged * Math.Sqrt(factor.P.M)
        && (!factor.IsSquared || Squaring.WasSafe(factor.Equilibrated));

    private static bool IsFarFromDoubt(Extremes matrix, RankTolerance tolerance) =>
        RankMargin * matrix.Condition * tolerance.BeyondDoubt <= 1;
}

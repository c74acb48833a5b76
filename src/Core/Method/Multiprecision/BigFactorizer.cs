using System.Runtime.CompilerServices;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The last resort, for a problem that is beyond a preconditioner in doubles: the normal equations, in so many digits
/// that squaring the condition number does no harm. It is about a hundred times slower than the four steps.
/// </summary>
internal sealed class BigFactorizer(WideMatrix a, RankTolerance tolerance)
{
    /// <summary>A result's 53 bits, and room for it to be far smaller than its input.</summary>
    private const int ResultBits = 160;

    /// <summary>The first guess at ‖A⁺‖: what weights that span 10⁴⁰ do to a moderate matrix.</summary>
    private const double ExpectedInverseNorm = 1e24;

    /// <summary>A pivot's square must be so many bits above the rounding to be believed.</summary>
    private const int PivotMarginBits = 32;

    private static readonly ConditionalWeakTable<Preconditioner, Factor> Twins = [];

    /// <summary>An operator has no entries to work on. A matrix that is too large keeps the plain answer.</summary>
    public static bool CanFactor(WideMatrix a)
    {
        if (a.Plan.Matrix.Kind is not (MatrixKind.Dense or MatrixKind.Sparse))
            return false;
        return a.Memory.HasRoomForMultiprecision ??= HasRoom(a);
    }

    /// <summary>
    /// A factor's twin with the columns of A balanced, whose solutions have the least norm in those units and not the
    /// user's. Few jobs need it, so it is made by the first that does, and is not saved.
    /// </summary>
    public static Factor Balanced(WideMatrix a, Factor factor) =>
        Twins.GetValue(factor.P, _ => new BigFactorizer(a, new(factor.Options.RankTolerance)).RunBalanced());

    public Factor Run()
    {
        // With a ridge every problem has one solution.
        BalancedRank? rank = a.ShortSide.HasRidge ? null : BalancedRank.Of(a, tolerance);
        return Run(rank, ColumnWeighting.Job, RowPowers.ForJob(a));
    }

    private Factor RunBalanced()
    {
        BalancedRank rank = BalancedRank.Of(a, tolerance);
        Factor factor = Run(rank, ColumnWeighting.Balanced, rank.Powers);
        return factor with { Big = factor.Big! with { Balance = rank.Powers } };
    }

    private Factor Run(BalancedRank? rank, ColumnWeighting weighting, int[] powers)
    {
        int digits = DigitsFor(ExpectedInverseNorm, powers, rank);
        while (true)
        {
            BigGram gram = new(a, weighting, powers, Math.Min(digits, BigSum.MostDigits));
            Factor? factor = Try(gram, rank);
            digits = factor is null ? 2 * gram.Digits : DigitsFor(factor.Equilibrated.InverseNorm, powers, rank);
            if (factor is not null && digits <= gram.Digits)
                return factor;
            if (gram.Digits == BigSum.MostDigits)
            {
                throw new NotConvergedException(
                    "the matrix, its scale or its weights span more than a double can hold; bring them closer to 1");
            }
        }
    }

    /// <summary>At the precision that is tried first, if the rows have like units.</summary>
    private static bool HasRoom(WideMatrix a)
    {
        int digits = BigSum.DigitsFor(BitsFor(a, ExpectedInverseNorm));
        return a.Memory.Room.Fits(JobMemory.Of(a).Multiprecision(digits));
    }

    private static double BitsFor(WideMatrix a, double inverseNorm)
    {
        double sums = Math.Log2((double)a.N * a.RealRows);
        return ResultBits + sums + (2 * Math.Log2(Math.Max(1, inverseNorm)));
    }

    private static Triangle Identity(Triangle like)
    {
        LongArray<double> values = LongArray.Allocate<double>((long)like.Order * like.RealRows);
        Triangle identity = new(values, like.Order, like.Order, like.Field);
        for (int j = 0; j < like.Order; j++)
            identity.Column(j)[j * (int)like.Field] = 1;
        return identity;
    }

    /// <summary>The error of h is the rounding times ‖A⁺‖², and the spread of the units may magnify it again.</summary>
    private int DigitsFor(double inverseNorm, int[] powers, BalancedRank? rank)
    {
        IEnumerable<int> all = rank?.P.Pivots[..^rank.P.ZeroRows] ?? Enumerable.Range(0, a.M);
        IEnumerable<int> rows = all.Where(row => !a.ShortSide.IsLeftOut(row));
        double[] units = [.. rows.Select(row => Math.Log2(a.ShortSide.UnitSize(row, powers[row]))).DefaultIfEmpty()];
        double bits = BitsFor(a, inverseNorm) + units.Max() - units.Min();
        return double.IsFinite(bits) ? BigSum.DigitsFor(bits) : int.MaxValue;
    }

    /// <summary>Null if a pivot is lost in the rounding.</summary>
    private Factor? Try(BigGram gram, BalancedRank? rank)
    {
        List<int> open = [.. rank?.P.Pivots.Take(rank.P.Rank) ?? gram.RowsInUse];
        BigCholesky cholesky = new(a, gram, open);
        while (open.Count > 0)
        {
            int row = cholesky.Choose(open);
            if (2 * cholesky.Log2Left(row) < gram.Log2Rounding + PivotMarginBits)
                return null;
            open.Remove(row);
            cholesky.Take(row);
        }

        Preconditioner p = cholesky.Preconditioner(rank?.P.Pivots[rank.P.Rank..^rank.P.ZeroRows] ?? []);
        Extremes equilibrated = NormEstimate.OfMatrix(p.R, v: null, units: null, a.Threads);
        double log2Contraction = gram.Log2Rounding + (2 * Math.Log2(Math.Max(1, equilibrated.InverseNorm)));
        return new()
        {
            P = p,
            Y = new(Identity(p.R)),
            Big = new(cholesky.L, rank?.NullVectors),
            Equilibrated = equilibrated,
            Original = Factorizer.InUserUnits(a, p, y: null, equilibrated),
            PreconditionedCondition = 1,
            Contraction = a.RealRows * double.Exp2(log2Contraction),
            Options = Factorizer.OptionsUsed(a, SketchSize.Usual(a.Plan), tolerance),
            IsBare = a.Plan.IsBare,
        };
    }
}

using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// The rank of A itself: without its scale or weights, apart from those that are 0, and without the units of either
/// side. A row is dependent by the same rule as in <see cref="RankedQr{T}"/>, but no rounding clouds it.
/// </summary>
/// <param name="Powers">The rows' balance.</param>
/// <param name="P">The rows that are kept and dropped, and their triangle in that balance.</param>
/// <param name="NullVectors">Null if no row is dependent.</param>
internal sealed record BalancedRank(int[] Powers, Preconditioner P, NullVectors? NullVectors)
{
    /// <summary>A tolerance of 0 stands for this, which only an exact dependency meets.</summary>
    private const double SmallestTolerance = 1e-40;

    /// <summary>Rounding must leave less of an exact dependency than double-double could show.</summary>
    private const int SpareBits = 40;

    /// <summary>Where the columns contradict what one balance shows, the other one gets its turn.</summary>
    public static BalancedRank Of(WideMatrix a, RankTolerance tolerance)
    {
        BalancedRank first = Of(a, tolerance, RowPowers.Balancing(a));
        Diagnosis? diagnosis = first.Diagnose(a, tolerance);
        bool isInDoubt = diagnosis is { IsAtOdds: true } or { Basis.LeftOut: > 0 };
        if (!isInDoubt)
            return first;
        BalancedRank second = Of(a, tolerance, RowPowers.BalancingGeometrically(a));
        return second.Diagnose(a, tolerance) is { Kind: DependenceKind.GivenUp } ? first : second;
    }

    private static BalancedRank Of(WideMatrix a, RankTolerance tolerance, int[] powers)
    {
        double least = Math.Max(tolerance.Value, SmallestTolerance);
        double resolution = Math.Min(least, Scalar.Epsilon * Scalar.Epsilon);
        int digits = BigSum.DigitsFor(Math.Log2(a.N) + SpareBits - (2 * Math.Log2(resolution)));
        BigGram gram = new(a, ColumnWeighting.Balanced, powers, digits);
        BigCholesky cholesky = new(a, gram, gram.RowsInUse);

        List<int> open = [.. gram.RowsInUse];
        List<int> dependent = [];
        while (open.Count > 0)
        {
            int row = cholesky.Choose(open);
            open.Remove(row);
            if (cholesky.Taken.Count == 0 || Independence(cholesky, row) > least)
                cholesky.Take(row);
            else
                dependent.Add(row);
        }

        NullVectors? found = dependent.Count == 0 ? null : Fit(a, gram, cholesky, dependent);
        return new(powers, cholesky.Preconditioner(dependent), found);
    }

    /// <summary>What is left of a row, over the norm of the combination that leaves it.</summary>
    private static double Independence(BigCholesky cholesky, int row)
    {
        double[] shares = [.. cholesky.Shares(row).Select(share => share.ToDouble())];
        MatrixView<double> coefficients = new(LongArray.Copy<double>(shares), shares.Length, 1, shares.Length);
        cholesky.R.Solve(Op.None, coefficients, threads: 1);
        return double.Exp2(cholesky.Log2Left(row)) / double.Hypot(1, coefficients.ColumnNorm(0));
    }

    private static NullVectors Fit(WideMatrix a, BigGram gram, BigCholesky cholesky, List<int> dependent)
    {
        Preconditioner p = cholesky.Preconditioner(dependent);
        BigTriangle l = cholesky.L;
        ShortVectors vectors = new(a.RealRows, dependent.Count);
        double[] leftovers = new double[dependent.Count];
        Team.For(dependent.Count, a.Threads, j =>
        {
            a.Monitor.Cancellation.ThrowIfCancellationRequested();
            BigFloat[] coefficients = cholesky.Shares(dependent[j]);
            l.SolveAdjoint(coefficients, new(gram.Digits));
            for (int i = 0; i < coefficients.Length; i++)
                vectors[p.RealRowAt(i), j] = -DoubleDouble.Of(coefficients[i]);
            vectors[dependent[j] * a.Components, j] = new(1);
            leftovers[j] = double.Exp2(cholesky.Log2Left(dependent[j])) / vectors.Norm(j);
        });

        double inverseNorm = NormEstimate.OfMatrix(p.R, v: null, units: null, a.Threads).InverseNorm;
        double rounding = Math.Sqrt(a.RealRows * double.Exp2(gram.Log2Rounding));
        return new(gram.Exponents, vectors, leftovers, Probes.Of(p, y: null, a.Threads), inverseNorm, rounding);
    }

    private Diagnosis? Diagnose(WideMatrix a, RankTolerance tolerance) =>
        NullVectors is null ? null : Diagnosis.Of(a, P, tolerance, NullVectors);
}

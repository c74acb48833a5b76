using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// An unlucky sketch can lose a direction, and make a row look dependent or zero. One pass over A tests random
/// combinations of what the sketch claims.
/// </summary>
internal static class RankProbe
{
    /// <summary>One combination may miss a false claim by chance; three hardly do.</summary>
    private const int Combinations = 3;

    /// <summary>The column after them combines the rows that are claimed to be zero.</summary>
    private const int ZeroRowsColumn = Combinations;

    /// <summary>
    /// A true claim leaves about the noise, give or take the sketch's distortion; a lost row about 1.
    /// </summary>
    private const double Slack = 100;

    /// <summary>Brings the smallest allowed row to where its square does not underflow.</summary>
    private const double Magnifier = 1e150;

    /// <param name="a">The matrix.</param>
    /// <param name="qr">The QR of its sketch.</param>
    /// <param name="p">The preconditioner, with the final rank.</param>
    public static bool Confirms<T>(WideMatrix a, RankedQr<T> qr, Preconditioner p)
        where T : unmanaged, INumberBase<T>
    {
        if (p.Rank == p.M)
            return true;

        var random = PositionalRandom.Stream((long)qr.G.Random.Key, 0);
        MatrixView<T> pivoted = MatrixView.Allocate<T>(p.M, Combinations + 1);
        CombineDependencies(qr, p, random, pivoted, a.Threads);
        for (int i = p.M - p.ZeroRows; i < p.M; i++)
        {
            if (!a.ShortSide.IsLeftOut(p.Pivots[i]))
                pivoted[i, ZeroRowsColumn] = Scalar.From<T>(Magnifier * (2 + random.Uniform(i)));
        }

        MatrixView<double> h = Step6PermuteBack.Run(p, pivoted.AsReals());
        Products products = new(a, p.Exponents, h.Columns);
        products.RunImage(ProductTerms.Norms, h);

        ProductTotals left = products.Totals;
        double allowed = Slack * qr.Tolerance.Noise * qr.Shrinkage(p.Rank);
        return left.ResidualNorm(ZeroRowsColumn) == 0
            && Enumerable.Range(0, Combinations).All(v => left.ResidualNorm(v) <= allowed * h.ColumnNorm(v));
    }

    /// <summary>Columns (−R₁₁⁻¹·R₁₂·z, z) for random z, which S* takes to zero.</summary>
    private static void CombineDependencies<T>(
        RankedQr<T> qr, Preconditioner p, PositionalRandom random, MatrixView<T> pivoted, int threads)
        where T : unmanaged, INumberBase<T>
    {
        int rank = p.Rank;
        int dependent = p.DependentRows;
        for (int v = 0; v < Combinations; v++)
        {
            for (int i = rank; i < rank + dependent; i++)
                pivoted[i, v] = Scalar.From<T>(random.Uniform(((long)v * p.M) + i));
        }

        MatrixView<T> r12 = qr.R(rank, rank + dependent).Block(0, rank, rank, dependent);
        MatrixView<T> z = pivoted.Block(rank, 0, dependent, Combinations);
        MatrixView<T> top = pivoted.Block(0, 0, rank, Combinations);
        Gemm.Multiply(-1, r12, Op.None, z, Op.None, 0, top, threads);
        Triangular.Solve(qr.R(rank, rank), Op.None, top, threads);
    }
}

using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>An unlucky sketch can lose a direction, and make a row look dependent or zero. One pass over A tests what it claims.</summary>
internal static class RankProbe
{
    private const int Probes = 3;
    private const double Slack = 100;

    /// <summary>Lifts the smallest allowed row to where its square does not underflow.</summary>
    private const double Magnifier = 1e150;

    public static bool Confirms<T>(Rounds rounds, ShortSide side, Preconditioner p, SketchQr<T> qr, double tolerance, PositionalRandom random)
        where T : unmanaged, INumberBase<T>
    {
        int rank = p.Rank, nonzero = p.M - p.ZeroRows;
        if (rank == p.M)
            return true;

        // Random combinations (−R₁₁⁻¹·R₁₂·z, z) of the claimed dependencies, and one of the rows that are claimed to be zero.
        MatrixView<T> pivoted = MatrixView.Allocate<T>(p.M, Probes + 1);
        for (int i = rank; i < p.M; i++)
        {
            for (int v = 0; i < nonzero && v < Probes; v++)
                pivoted[i, v] = Scalar.From<T>(random.Uniform(((long)v * p.M) + i));
            if (i >= nonzero && !side.IsLeftOut(p.Pivots[i]))
                pivoted[i, Probes] = Scalar.From<T>(Magnifier * (2 + random.Uniform(i)));
        }

        MatrixView<T> top = pivoted.Block(0, 0, rank, Probes);
        Gemm.Multiply(-1, qr.R(rank, nonzero).Block(0, rank, rank, nonzero - rank), Op.None, pivoted.Block(rank, 0, nonzero - rank, Probes), Op.None, 0, top, rounds.Threads);
        Triangular.Solve(qr.R(rank, rank), Op.None, top, rounds.Threads);
        MatrixView<double> h = MatrixView.Allocate<double>(rounds.RealRows, Probes + 1);
        p.Spread(Triangle.Reals(pivoted), h);

        Products products = new(rounds, side, p.Exponents, Probes + 1);
        products.Run(RoundParts.Adjoint | RoundParts.Norms, h);
        double allowed = Slack * tolerance * qr.Shrinkage(rank);
        return products.ResidualNorm(Probes) == 0 && Enumerable.Range(0, Probes).All(v => products.ResidualNorm(v) <= allowed * Norms.Two(h.Column(v)));
    }
}

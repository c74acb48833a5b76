using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>The diagonal of the coefficients' covariance per unit variance: C = (A·A* + λ)⁺ = K·K*, and with a ridge C·A·A*·C.</summary>
internal static class Covariance
{
    public static FitStatistics Describe(Rounds rounds, ShortSide side, Factor factor, double residualSumOfSquares)
    {
        (int m, int parts, Preconditioner p) = (rounds.Plan.M, rounds.Parts, factor.P);
        Dependencies? dependencies = factor.Rank < m ? factor.FindDependencies(rounds, side) : null;
        ShortVectors k = new(rounds.RealRows, factor.Rank);
        p.Spread(factor.Orthonormaliser(rounds.Threads), k.High);
        double[] units = [.. Enumerable.Range(0, k.Rows).Select(i => Math.ScaleB(1, p.Exponents[i / parts]))];
        double[] variances = new double[m];
        for (int j = 0; j < k.Count; j++)
        {
            Span<double> column = k.High.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] *= units[i];
            dependencies?.Remove(k, j);
            for (int i = 0; i < column.Length; i++)
                variances[i / parts] += column[i] * column[i];
        }

        double effective = factor.Rank - Enumerable.Range(0, m).Sum(i => side.HasRidge ? side.Ridge[i].High * variances[i] : 0);
        if (side.HasRidge)
            Sandwich(rounds, side, factor, parts == 1 ? Square(k.High, rounds.Threads) : Square(Triangle.Numbers<Complex>(k.High), rounds.Threads), units, variances);
        return new(residualSumOfSquares, [.. variances.Select(variance => Math.ScaleB(variance, rounds.Scaling.Exponent))], effective, dependencies?.Involved ?? []);
    }

    private static MatrixView<double> Square<T>(MatrixView<T> k, int threads)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> c = MatrixView.Allocate<T>(k.Rows, k.Rows);
        Gemm.Multiply(1, k, Op.None, k, Op.Adjoint, 0, c, threads);
        return Triangle.Reals(c);
    }

    /// <summary>Each is ‖A*·C·eⱼ‖². Where the ridge so dwarfs a column that this is mere rounding, it is NaN.</summary>
    private static void Sandwich(Rounds rounds, ShortSide side, Factor factor, MatrixView<double> c, double[] units, double[] variances)
    {
        const double FewestDigits = 1e3;
        for (int j = 0; j < c.Columns; j++)
        {
            Span<double> column = c.Column(j);
            for (int i = 0; variances[j] > 0 && i < column.Length; i++)
                column[i] = column[i] / units[i] / Math.Sqrt(variances[j]);
        }

        Products products = new(rounds, side, factor.P.Exponents, c.Columns) { Broadcasts = true };
        products.Run(RoundParts.Adjoint | RoundParts.Norms, c);
        for (int j = 0; j < c.Columns; j++)
            variances[j] *= products.ResidualNorm(j) is var share && share > 0 && share < FewestDigits * factor.Contraction ? double.NaN : share * share;
    }
}

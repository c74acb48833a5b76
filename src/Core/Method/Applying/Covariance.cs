using System.Numerics;
using Plumb.Jobs;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The diagonal of the coefficients' covariance per unit variance: C = (A·A* + λ)⁺ = K·K*, and with a ridge C − C·λ·C.</summary>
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
        if (side.HasRidge && parts == 1)
            SubtractRidge(k.High, side, variances, rounds.Threads);
        else if (side.HasRidge)
            SubtractRidge(Triangle.Numbers<Complex>(k.High), side, variances, rounds.Threads);
        return new(residualSumOfSquares, [.. variances.Select(variance => Math.ScaleB(variance, rounds.Scaling.Exponent))], effective, dependencies?.Involved ?? []);
    }

    private static void SubtractRidge<T>(MatrixView<T> k, ShortSide side, double[] variances, int threads)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> c = MatrixView.Allocate<T>(k.Rows, k.Rows);
        Gemm.Multiply(1, k, Op.None, k, Op.Adjoint, 0, c, threads);
        for (int j = 0; j < c.Columns; j++)
        {
            Span<T> column = c.Column(j);
            for (int i = 0; i < column.Length; i++)
                variances[j] -= side.Ridge[i].High * Scalar.AbsSquared(column[i]);
            variances[j] = Math.Max(0, variances[j]);
        }
    }
}

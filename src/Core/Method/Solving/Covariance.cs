using System.Numerics;
using Plumb.Blocks;
using Plumb.Kernels;
using Plumb.Problem;

namespace Plumb.Method;

/// <summary>
/// The diagonal of the coefficients' covariance, per unit of variance. That is C = (A·A* + λ)⁺, which is K·K* for
/// K = P⁻*·V; with a ridge it is the sandwich C·A·A*·C.
/// </summary>
internal static class Covariance
{
    /// <summary>A share less than this many times its own error has under three digits, and is given as NaN.</summary>
    private const double FewestDigits = 1e3;

    public static FitStatistics Describe(WideMatrix a, Factor factor, double residualSumOfSquares)
    {
        var dependencies = Dependencies.Of(a, factor);
        double[] units = [.. Enumerable.Range(0, a.RealRows).Select(i => factor.P.Multiplier(i / a.Components))];
        MatrixView<double> k = Root(a, factor, units, dependencies);
        double[] variances = new double[a.M];
        for (int j = 0; j < k.Columns; j++)
        {
            ReadOnlySpan<double> column = k.Column(j);
            for (int i = 0; i < column.Length; i++)
                variances[i / a.Components] += column[i] * column[i];
        }

        // The trace of the hat matrix is that of C·A·A* = I − C·λ.
        double effectiveParameters = factor.Rank;
        if (a.ShortSide.HasRidge)
        {
            effectiveParameters -= Enumerable.Range(0, a.M).Sum(i => a.ShortSide.Ridge[i].High * variances[i]);
            MatrixView<double> c = a.Components == 1 ? Square(k, a.Threads) : Square(k.AsNumbers<Complex>(), a.Threads);
            Sandwich(a, factor, c, units, variances);
        }

        double[] unscaled = [.. variances.Select(variance => Math.ScaleB(variance, a.LongScaling.Exponent))];
        return new(residualSumOfSquares, unscaled, effectiveParameters, dependencies?.Involved ?? []);
    }

    /// <summary>K in the user's units, without the null space.</summary>
    private static MatrixView<double> Root(WideMatrix a, Factor factor, double[] units, Dependencies? dependencies)
    {
        ShortVectors k = new(a.RealRows, factor.Rank);
        Step6PermuteBack.Run(factor.P, factor.Orthonormaliser(a.Threads), into: k.High);
        for (int j = 0; j < k.Count; j++)
        {
            Span<double> column = k.High.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] *= units[i];
            dependencies?.Remove(k, j);
        }

        return k.High;
    }

    private static MatrixView<double> Square<T>(MatrixView<T> k, int threads)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> c = MatrixView.Allocate<T>(k.Rows, k.Rows);
        Gemm.Multiply(1, k, Op.None, k, Op.Adjoint, 0, c, threads);
        return c.AsReals();
    }

    /// <summary>Replaces each Cⱼⱼ by ‖A*·C·eⱼ‖², which is a share of it: the ridge has the rest.</summary>
    private static void Sandwich(WideMatrix a, Factor factor, MatrixView<double> c, double[] units, double[] variances)
    {
        for (int j = 0; j < c.Columns; j++)
        {
            if (!(variances[j] > 0))
                continue;
            Span<double> column = c.Column(j);
            for (int i = 0; i < column.Length; i++)
                column[i] = column[i] / units[i] / Math.Sqrt(variances[j]);
        }

        Products products = new(a, factor.P.Exponents, c.Columns) { Broadcasts = true };
        products.RunImage(ProductTerms.Norms, c);
        for (int j = 0; j < c.Columns; j++)
        {
            double share = products.Totals.ResidualNorm(j);
            bool isRounding = share > 0 && share < FewestDigits * factor.Contraction;
            variances[j] *= isRounding ? double.NaN : share * share;
        }
    }
}

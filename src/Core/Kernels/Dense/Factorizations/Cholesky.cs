using System.Numerics;

namespace Plumb.Kernels;

/// <summary>X = U*·U for a Hermitian positive definite X, of which only the upper triangle is read.</summary>
internal static class Cholesky
{
    /// <summary>
    /// Overwrites upper(X) with U. Returns how many leading pivots were positive and finite, which is the order
    /// on success; so many leading rows and columns of U are valid.
    /// </summary>
    public static int Factor<T>(MatrixView<T> x, int threads)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, x.Columns);
        if (x.Rows <= SmallTriangle.Order)
            return FactorSmall(x);

        int half = Triangular.Half(x.Rows);
        int rest = x.Rows - half;
        MatrixView<T> first = x.Block(0, 0, half, half);
        MatrixView<T> corner = x.Block(0, half, half, rest);
        MatrixView<T> second = x.Block(half, half, rest, rest);
        int valid = Factor(first, threads);
        if (valid < half)
            return valid;

        // U₁₂ = U₁₁⁻*·X₁₂, and U₂₂ is the factor of X₂₂ − U₁₂*·U₁₂.
        Triangular.Solve(first, Op.Adjoint, corner, threads);
        Syrk.AddUpper(-1, corner, Op.Adjoint, second, threads);
        return half + Factor(second, threads);
    }

    private static int FactorSmall<T>(MatrixView<T> x)
        where T : unmanaged, INumberBase<T>
    {
        for (int j = 0; j < x.Rows; j++)
        {
            MatrixView<T> above = x.Block(0, j, j, 1);
            SmallTriangle.Apply(x.Block(0, 0, j, j), Op.Adjoint, above, inverse: true);
            double pivot = Scalar.Real(x[j, j]) - DenseVector.SquaredNorm(above.Column(0));
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return j;
            x[j, j] = Scalar.From<T>(Math.Sqrt(pivot));
        }

        return x.Rows;
    }
}

using System.Numerics;

namespace Plumb.Kernels;

/// <summary>X = U*·U for a Hermitian positive definite X, of which only the upper triangle is read.</summary>
internal static unsafe class Cholesky
{
    /// <summary>
    /// Overwrites upper(X) with U. Returns how many leading pivots were positive and finite, which is the order
    /// on success; that leading block of U is valid.
    /// </summary>
    public static int Factor<T>(MatrixView<T> x, int threads)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, x.Columns);
        if (x.Rows <= SmallTriangle.Order)
            return FactorSmall(x);
        int half = Triangular.Half(x.Rows), rest = x.Rows - half;
        MatrixView<T> first = x.Block(0, 0, half, half), corner = x.Block(0, half, half, rest), second = x.Block(half, half, rest, rest);
        int valid = Factor(first, threads);
        if (valid < half)
            return valid;
        Triangular.Solve(first, Op.Adjoint, corner, threads);
        Syrk.AddUpper(-1, corner, Op.Adjoint, second, threads);
        return half + Factor(second, threads);
    }

    /// <summary>Overwrites U with the whole of X⁻¹ = U⁻¹·U⁻*, exactly Hermitian.</summary>
    public static void Invert<T>(MatrixView<T> u, int threads)
        where T : unmanaged, INumberBase<T>
    {
        const int Strip = Triangular.Strip;
        using Storage storage = Triangular.Inverse(u, threads, out MatrixView<T> z);
        int m = u.Rows;
        Team.For((m + Strip - 1) / Strip, threads, strip =>
        {
            int first = strip * Strip, width = Math.Min(Strip, m - first), end = first + width;
            Gemm.Multiply(1, z.Block(0, first, end, m - first), Op.None, z.Block(first, first, width, m - first), Op.Adjoint, 0, u.Block(0, first, end, width), 1);
            Mirror(u.Pointer, u.Stride, first, end);
        });
        u.KeepAlive();
    }

    /// <summary>Copies columns [first, end) of the upper triangle into the same rows of the lower.</summary>
    private static void Mirror<T>(T* x, long stride, int first, int end)
        where T : unmanaged
    {
        for (int i = 0; i < end; i++)
        {
            T* column = x + (i * stride);
            for (int j = Math.Max(first, i + 1); j < end; j++)
                column[j] = Scalar.Conjugate(x[(j * stride) + i]);
            if (i >= first)
                column[i] = Scalar.From<T>(Scalar.Real(column[i]));
        }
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

using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>An upper triangular matrix of either field, which acts on vectors given as real columns.</summary>
internal readonly record struct Triangle(LongArray<double> Values, int Order, long Stride, Field Field)
{
    public static Triangle Of<T>(MatrixView<T> matrix)
        where T : unmanaged => new(matrix.Values.Cast<double>(), matrix.Rows, matrix.Stride, (Field)Scalar.Components<T>());

    /// <summary>Real columns as the numbers that they spell.</summary>
    public static MatrixView<T> Numbers<T>(MatrixView<double> real)
        where T : unmanaged => new(real.Values.Cast<T>(), real.Rows / Scalar.Components<T>(), real.Columns, real.Stride / Scalar.Components<T>());

    public static MatrixView<double> Reals<T>(MatrixView<T> numbers)
        where T : unmanaged => new(numbers.Values.Cast<double>(), numbers.Rows * Scalar.Components<T>(), numbers.Columns, numbers.Stride * Scalar.Components<T>());

    public int RealRows => Order * (int)Field;

    public MatrixView<T> As<T>()
        where T : unmanaged => new(Values.Cast<T>(), Order, Order, Stride);

    /// <summary>The entries of a column down to the diagonal.</summary>
    public Span<double> Column(int j) => Values.Span(j * Stride * (int)Field, (j + 1) * (int)Field);

    public void Solve(Op op, MatrixView<double> b, int threads)
    {
        if (Field == Field.Real)
            Triangular.Solve(As<double>(), op, b, threads);
        else
            Triangular.Solve(As<Complex>(), op, Numbers<Complex>(b), threads);
    }

    public void Multiply(Op op, MatrixView<double> b, int threads)
    {
        if (Field == Field.Real)
            Triangular.Multiply(As<double>(), op, b, threads);
        else
            Triangular.Multiply(As<Complex>(), op, Numbers<Complex>(b), threads);
    }
}

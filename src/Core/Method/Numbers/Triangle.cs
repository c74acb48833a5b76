using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>An upper triangular matrix of either field, which acts on vectors given as real columns.</summary>
internal readonly record struct Triangle(LongArray<double> Values, int Order, long Stride, Field Field)
{
    public int RealRows => Order * (int)Field;

    public static Triangle Of<T>(MatrixView<T> matrix)
        where T : unmanaged =>
        new(matrix.Values.Cast<double>(), matrix.Rows, matrix.Stride, (Field)Scalar.Components<T>());

    public MatrixView<T> As<T>()
        where T : unmanaged => new(Values.Cast<T>(), Order, Order, Stride);

    /// <summary>The triangle of the first rows and columns.</summary>
    public Triangle Leading(int order) => this with { Order = order };

    /// <summary>The entries of a column down to the diagonal.</summary>
    public Span<double> Column(int j) => Values.Span(j * Stride * (int)Field, (j + 1) * (int)Field);

    /// <summary>Replaces b by op(T)⁻¹·b.</summary>
    public void Solve(Op op, MatrixView<double> b, int threads)
    {
        if (Field == Field.Real)
            Triangular.Solve(As<double>(), op, b, threads);
        else
            Triangular.Solve(As<Complex>(), op, b.AsNumbers<Complex>(), threads);
    }

    /// <summary>Replaces b by op(T)·b.</summary>
    public void Multiply(Op op, MatrixView<double> b, int threads)
    {
        if (Field == Field.Real)
            Triangular.Multiply(As<double>(), op, b, threads);
        else
            Triangular.Multiply(As<Complex>(), op, b.AsNumbers<Complex>(), threads);
    }
}

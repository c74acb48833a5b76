using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

/// <summary>Random data, and plain matrix-vector loops: a kernel's answer is checked by what it does to one random vector.</summary>
internal static class Probe<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Columns have norms near 1.</summary>
    public static MatrixView<T> Matrix(int rows, int columns, int seed)
    {
        Random random = new(seed);
        double scale = Math.Sqrt(12.0 / rows / Scalar.Components<T>());
        MatrixView<T> a = MatrixView.Allocate<T>(rows, columns);
        foreach (ref double part in a.Values.Cast<double>().Span())
            part = scale * (random.NextDouble() - 0.5);
        return a;
    }

    /// <summary>Upper triangular and well conditioned.</summary>
    public static MatrixView<T> Triangle(int order)
    {
        MatrixView<T> r = Matrix(order, order, 7);
        for (int j = 0; j < order; j++)
        {
            r.Column(j)[j..].Clear();
            r[j, j] = Scalar.From<T>(2);
        }

        return r;
    }

    public static T[] Vector(int length) => Matrix(length, 1, 11).Column(0).ToArray();

    public static T[] Times(MatrixView<T> a, Op op, T[] x)
    {
        T[] y = new T[op == Op.None ? a.Rows : a.Columns];
        for (int j = 0; j < a.Columns; j++)
        {
            Span<T> column = a.Column(j);
            for (int i = 0; i < column.Length; i++)
                y[op == Op.None ? i : j] += op == Op.None ? column[i] * x[j] : Scalar.Conjugate(column[i]) * x[i];
        }

        return y;
    }

    /// <summary>The Hermitian matrix that has this upper triangle and zeros stored below it, times x.</summary>
    public static T[] HermitianTimes(MatrixView<T> upper, T[] x)
    {
        T[] above = Times(upper, Op.None, x), below = Times(upper, Op.Adjoint, x);
        return [.. x.Select((entry, i) => above[i] + below[i] - (upper[i, i] * entry))];
    }

    public static T[] GramTimes(MatrixView<T> a, T[] x) => Times(a, Op.Adjoint, Times(a, Op.None, x));

    public static double Difference(T[] expected, T[] actual) =>
        Math.Sqrt(expected.Zip(actual, (x, y) => Scalar.AbsSquared(x - y)).Sum() / expected.Sum(Scalar.AbsSquared));
}

using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

/// <summary>
/// Random data, and plain matrix-vector loops: a kernel's answer is checked by what it does to one random vector.
/// </summary>
internal static class Probe<T>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Columns have norms near 1.</summary>
    public static MatrixView<T> Matrix(int rows, int columns, int seed)
    {
        // A number uniform on an interval of length 1 has the variance 1/12.
        Random random = new(seed);
        double scale = Math.Sqrt(12.0 / rows / Scalar.Components<T>());
        MatrixView<T> a = MatrixView.Allocate<T>(rows, columns);
        foreach (ref double component in a.Values.Cast<double>().Span())
            component = scale * (random.NextDouble() - 0.5);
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
            {
                if (op == Op.None)
                    y[i] += column[i] * x[j];
                else
                    y[j] += Scalar.Conjugate(column[i]) * x[i];
            }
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

    /// <summary>Relative, in the 2-norm.</summary>
    public static double Difference(T[] expected, T[] actual)
    {
        double squares = expected.Zip(actual, (x, y) => Scalar.AbsSquared(x - y)).Sum();
        return Math.Sqrt(squares / expected.Sum(Scalar.AbsSquared));
    }
}

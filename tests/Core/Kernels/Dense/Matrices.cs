using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Tests.Kernels.Dense;

/// <summary>Test matrices, and the plain loops that the kernels are checked against.</summary>
internal static class Matrices<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly T NaN = Scalar.From<T>(double.NaN, double.NaN);

    /// <summary>A view with NaN all round it, so that a stray read shows in the result.</summary>
    public static MatrixView<T> Build(int rows, int columns, Func<int, int, T> entry)
    {
        MatrixView<T> frame = MatrixView.Allocate<T>(rows + 3, columns + 2);
        frame.Values.Span().Fill(NaN);
        MatrixView<T> a = frame.Block(1, 1, rows, columns);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
                a[i, j] = entry(i, j);
        }

        return a;
    }

    public static MatrixView<T> Uniform(int rows, int columns, Random random) =>
        Build(rows, columns, (_, _) => Scalar.From<T>((2 * random.NextDouble()) - 1, (2 * random.NextDouble()) - 1));

    /// <summary>Sums of products of these are exact in any order.</summary>
    public static MatrixView<T> Integers(int rows, int columns, Random random) => Build(rows, columns, (_, _) => Scalar.From<T>(random.Next(-9, 10), random.Next(-9, 10)));

    public static MatrixView<T> Identity(int order) => Build(order, order, (i, j) => i == j ? T.One : T.Zero);

    /// <summary>Kahan's triangle: columns of norm 1, and far worse conditioned than its diagonal shows.</summary>
    public static MatrixView<T> Kahan(int order, double angle) =>
        Build(order, order, (i, j) => Scalar.From<T>(i > j ? 0 : Math.Pow(Math.Sin(angle), i) * (i == j ? 1 : -Math.Cos(angle))));

    public static MatrixView<T> Copy(MatrixView<T> a) => Build(a.Rows, a.Columns, (i, j) => a[i, j]);

    public static MatrixView<T> Upper(MatrixView<T> a) => Build(a.Rows, a.Columns, (i, j) => i <= j ? a[i, j] : T.Zero);

    public static MatrixView<T> NaNBelow(MatrixView<T> a) => Build(a.Rows, a.Columns, (i, j) => i <= j ? a[i, j] : NaN);

    public static MatrixView<T> Magnitudes(MatrixView<T> a) => Build(a.Rows, a.Columns, (i, j) => Scalar.From<T>(Scalar.Abs(a[i, j])));

    public static MatrixView<T> With(Op op, MatrixView<T> a) => op == Op.None ? a : Build(a.Columns, a.Rows, (i, j) => Scalar.Conjugate(a[j, i]));

    public static MatrixView<T> Gram(MatrixView<T> a) => Times(With(Op.Adjoint, a), a);

    public static MatrixView<T> Times(MatrixView<T> a, MatrixView<T> b)
    {
        MatrixView<T> c = Build(a.Rows, b.Columns, (_, _) => T.Zero);
        for (int j = 0; j < b.Columns; j++)
        {
            for (int p = 0; p < a.Columns; p++)
            {
                Span<T> from = a.Column(p), to = c.Column(j);
                T factor = b[p, j];
                for (int i = 0; i < to.Length; i++)
                    to[i] += from[i] * factor;
            }
        }

        return c;
    }

    public static void AssertEqual(MatrixView<T> expected, MatrixView<T> actual) => AssertClose(expected, actual, (_, _) => 0);

    public static void AssertClose(MatrixView<T> expected, MatrixView<T> actual, double tolerance) => AssertClose(expected, actual, (_, _) => tolerance);

    /// <summary>Also checks that the NaN between the columns was left alone.</summary>
    public static void AssertClose(MatrixView<T> expected, MatrixView<T> actual, Func<int, int, double> tolerance)
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        for (long at = 0; at < actual.Values.Length; at++)
        {
            int i = (int)(at % actual.Stride), j = (int)(at / actual.Stride);
            T want = i < actual.Rows ? expected[i, j] : NaN, got = actual.Values[at];
            if (T.IsNaN(want) ? !T.IsNaN(got) : !(Scalar.Abs(got - want) <= tolerance(i, j)))
                Assert.Fail($"Entry ({i}, {j}) of {actual.Rows}×{actual.Columns} is {got}, not {want}.");
        }
    }
}

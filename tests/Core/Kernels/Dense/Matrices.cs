using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Tests.Kernels.Dense;

/// <summary>Test matrices, and the plain loops that the kernels are checked against.</summary>
internal static class Matrices
{
    /// <summary>A view with NaN all round it, so that a stray read shows in the result.</summary>
    public static MatrixView<T> Build<T>(int rows, int columns, Func<int, int, T> entry)
        where T : unmanaged
    {
        MatrixView<T> frame = MatrixView.Allocate<T>(rows + 3, columns + 2);
        frame.Values.Span().Fill(NaN<T>());
        MatrixView<T> a = frame.Block(1, 1, rows, columns);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
                a[i, j] = entry(i, j);
        }

        return a;
    }

    public static MatrixView<T> Uniform<T>(int rows, int columns, Random random)
        where T : unmanaged =>
        Build(rows, columns, (_, _) => Scalar.From<T>((2 * random.NextDouble()) - 1, (2 * random.NextDouble()) - 1));

    /// <summary>Sums of products of these are exact in any order.</summary>
    public static MatrixView<T> Integers<T>(int rows, int columns, Random random)
        where T : unmanaged =>
        Build(rows, columns, (_, _) => Scalar.From<T>(random.Next(-9, 10), random.Next(-9, 10)));

    public static MatrixView<T> Identity<T>(int order)
        where T : unmanaged, INumberBase<T> => Build(order, order, (i, j) => i == j ? T.One : T.Zero);

    /// <summary>Kahan's triangle: columns of norm 1, and far worse conditioned than its diagonal shows.</summary>
    public static MatrixView<T> Kahan<T>(int order, double angle)
        where T : unmanaged
    {
        double Entry(int i, int j) => Math.Pow(Math.Sin(angle), i) * (i == j ? 1 : -Math.Cos(angle));
        return Build(order, order, (i, j) => Scalar.From<T>(i <= j ? Entry(i, j) : 0));
    }

    public static MatrixView<T> Copy<T>(MatrixView<T> a)
        where T : unmanaged => Build(a.Rows, a.Columns, (i, j) => a[i, j]);

    public static MatrixView<T> Upper<T>(MatrixView<T> a)
        where T : unmanaged, INumberBase<T> => Build(a.Rows, a.Columns, (i, j) => i <= j ? a[i, j] : T.Zero);

    public static MatrixView<T> NaNBelow<T>(MatrixView<T> a)
        where T : unmanaged => Build(a.Rows, a.Columns, (i, j) => i <= j ? a[i, j] : NaN<T>());

    public static MatrixView<T> Magnitudes<T>(MatrixView<T> a)
        where T : unmanaged => Build(a.Rows, a.Columns, (i, j) => Scalar.From<T>(Scalar.Abs(a[i, j])));

    public static MatrixView<T> With<T>(Op op, MatrixView<T> a)
        where T : unmanaged => op == Op.None ? a : Build(a.Columns, a.Rows, (i, j) => Scalar.Conjugate(a[j, i]));

    public static MatrixView<T> Gram<T>(MatrixView<T> a)
        where T : unmanaged, INumberBase<T> => Times(With(Op.Adjoint, a), a);

    public static MatrixView<T> Times<T>(MatrixView<T> a, MatrixView<T> b)
        where T : unmanaged, INumberBase<T>
    {
        MatrixView<T> c = Build(a.Rows, b.Columns, (_, _) => T.Zero);
        for (int j = 0; j < b.Columns; j++)
        {
            for (int p = 0; p < a.Columns; p++)
            {
                Span<T> from = a.Column(p), to = c.Column(j);
                T multiplier = b[p, j];
                for (int i = 0; i < to.Length; i++)
                    to[i] += from[i] * multiplier;
            }
        }

        return c;
    }

    public static void AssertEqual<T>(MatrixView<T> expected, MatrixView<T> actual)
        where T : unmanaged, INumberBase<T> => AssertClose(expected, actual, (_, _) => 0);

    public static void AssertClose<T>(MatrixView<T> expected, MatrixView<T> actual, double tolerance)
        where T : unmanaged, INumberBase<T> => AssertClose(expected, actual, (_, _) => tolerance);

    /// <summary>Also checks that the NaN between the columns was left alone.</summary>
    public static void AssertClose<T>(MatrixView<T> expected, MatrixView<T> actual, Func<int, int, double> tolerance)
        where T : unmanaged, INumberBase<T>
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        for (long at = 0; at < actual.Values.Length; at++)
        {
            int i = (int)(at % actual.Stride);
            int j = (int)(at / actual.Stride);
            T want = i < actual.Rows ? expected[i, j] : NaN<T>();
            T got = actual.Values[at];
            bool agrees = T.IsNaN(want) ? T.IsNaN(got) : Scalar.Abs(got - want) <= tolerance(i, j);
            if (!agrees)
                Assert.Fail($"Entry ({i}, {j}) of {actual.Rows}×{actual.Columns} is {got}, not {want}.");
        }
    }

    private static T NaN<T>()
        where T : unmanaged => Scalar.From<T>(double.NaN, double.NaN);
}

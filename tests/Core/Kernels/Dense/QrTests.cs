using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Kernels;

namespace Plumb.Tests.Kernels.Dense;

public sealed class RealQrTests : QrTests<double>;

public sealed class ComplexQrTests : QrTests<Complex>;

public abstract class QrTests<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly (int Rows, int Columns)[] Shapes =
        [.. from rows in Enumerable.Range(0, 14) from columns in Enumerable.Range(0, 14) select (rows, columns), (216, 100), (97, 97), (60, 150), (1100, 35)];

    private readonly Random _random = new(3);

    [Fact]
    public void Pivoted_QR_factors_every_shape()
    {
        foreach ((int rows, int columns) in Shapes)
            FactorAndCheck(Normalized(Matrices<T>.Uniform(rows, columns, _random)));
    }

    [Fact]
    public void Pivoted_QR_factors_hard_matrices()
    {
        MatrixView<T> few = Matrices<T>.Uniform(200, 2, _random), noise = Matrices<T>.Uniform(200, 170, _random);
        FactorAndCheck(Matrices<T>.Kahan(130, 1.2));
        FactorAndCheck(Matrices<T>.Identity(100));
        FactorAndCheck(Matrices<T>.Build(90, 90, (_, _) => T.Zero));
        FactorAndCheck(Normalized(Matrices<T>.Build(150, 140, (_, _) => T.One)));
        FactorAndCheck(Normalized(Matrices<T>.Build(120, 110, (i, j) => Scalar.From<T>(1.0 / (i + j + 1)))));
        FactorAndCheck(Normalized(Matrices<T>.Build(200, 170, (i, j) => few[i, j / 85] + Scalar.Scale(noise[i, j], 1e-9))));
        FactorAndCheck(Normalized(Matrices<T>.Times(Matrices<T>.Build(200, 170, (i, j) => Scalar.Scale(noise[i, j], Math.Pow(0.85, j))), Matrices<T>.Uniform(170, 170, _random))));
    }

    [Fact]
    public void Dependent_and_zero_columns_come_after_barely_independent_ones()
    {
        const int Rows = 420, Group = 50;
        MatrixView<T> plain = Normalized(Matrices<T>.Uniform(Rows, Group, _random)), noise = Normalized(Matrices<T>.Uniform(Rows, Group, _random));
        int[] order = [.. Enumerable.Range(0, 4 * Group)];
        _random.Shuffle(order);
        MatrixView<T> r = FactorAndCheck(Matrices<T>.Build(Rows, order.Length, (i, j) => Math.DivRem(order[j], Group) switch
        {
            (0, int k) => plain[i, k],
            (1, int k) => plain[i, k] + Scalar.Scale(noise[i, k], 1e-13),
            (2, int k) => Scalar.Scale(plain[i, k], 0.6) + Scalar.Scale(plain[i, (k + 7) % Group], 0.7),
            _ => T.Zero,
        }));
        Assert.All(Enumerable.Range(0, 2 * Group), j => Assert.InRange(Scalar.Abs(r[j, j]), 1e-14, 2));
        Assert.All(Enumerable.Range(2 * Group, 2 * Group), j => Assert.InRange(Scalar.Abs(r[j, j]), 0, 8 * Scalar.Epsilon));
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads()
    {
        MatrixView<T> a = Normalized(Matrices<T>.Uniform(900, 260, _random)), b = Matrices<T>.Copy(a);
        int[] pivotsOfA = new int[260], pivotsOfB = new int[260];
        PivotedQr.Factor(a, pivotsOfA, 1, default);
        PivotedQr.Factor(b, pivotsOfB, 3, default);
        Assert.Equal(pivotsOfA, pivotsOfB);
        Matrices<T>.AssertEqual(a, b);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void Plain_QR_agrees_with_MathNet_at_any_scale(double scale)
    {
        MatrixView<T> a = Matrices<T>.Uniform(240, 60, _random), r = Matrices<T>.Build(240, 60, (i, j) => Scalar.Scale(a[i, j], scale));
        Matrix<Complex> expected = Matrix<Complex>.Build.Dense(240, 60, (i, j) => new(Scalar.Real(a[i, j]), Scalar.Imaginary(a[i, j]))).QR().R;
        Qr.Factor(r, 2, default);
        MatrixView<T> scaled = Matrices<T>.Build(240, 60, (i, j) => Scalar.From<T>(i <= j ? expected[i, j].Magnitude * scale : 0));
        Matrices<T>.AssertClose(scaled, Matrices<T>.Magnitudes(r), 240 * Scalar.Epsilon * scale);
    }

    [Fact]
    public void Cancellation_stops_a_factorization()
    {
        CancellationToken cancelled = new(canceled: true);
        Assert.Throws<OperationCanceledException>(() => Qr.Factor(Matrices<T>.Identity(9), 1, cancelled));
        Assert.Throws<OperationCanceledException>(() => PivotedQr.Factor(Matrices<T>.Identity(9), new int[9], 1, cancelled));
    }

    private static double Tolerance(MatrixView<T> a) => (a.Rows + 8) * Scalar.Epsilon;

    private static double Norm(Span<T> x) => Math.Sqrt(x.ToArray().Sum(Scalar.AbsSquared));

    private static MatrixView<T> Normalized(MatrixView<T> a)
    {
        double[] norms = [.. Enumerable.Range(0, a.Columns).Select(j => Norm(a.Column(j)))];
        return Matrices<T>.Build(a.Rows, a.Columns, (i, j) => Scalar.Scale(a[i, j], 1 / norms[j]));
    }

    /// <summary>R is triangular, has the inner products of the permuted A, and no pivot is under half of what another column had left.</summary>
    private static MatrixView<T> FactorAndCheck(MatrixView<T> a)
    {
        MatrixView<T> r = Matrices<T>.Copy(a);
        int[] pivots = new int[a.Columns];
        PivotedQr.Factor(r, pivots, 2, default);
        Assert.Equal(Enumerable.Range(0, a.Columns), pivots.Order());
        Matrices<T>.AssertEqual(Matrices<T>.Upper(r), r);
        Matrices<T>.AssertClose(Matrices<T>.Gram(Matrices<T>.Build(a.Rows, a.Columns, (i, j) => a[i, pivots[j]])), Matrices<T>.Gram(r), Tolerance(a));
        for (int j = 0; j < a.Columns; j++)
        {
            double left = 0;
            for (int i = Math.Min(j, a.Rows - 1); i >= 0; i--)
            {
                left += Scalar.AbsSquared(r[i, j]);
                Assert.True(Math.Sqrt(left) <= 2.001 * Scalar.Abs(r[i, i]));
            }
        }

        return r;
    }
}

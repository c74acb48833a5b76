using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Kernels;
using static Plumb.Tests.Kernels.Dense.Matrices;

namespace Plumb.Tests.Kernels.Dense;

public sealed class RealQrTests : QrTests<double>;

public sealed class ComplexQrTests : QrTests<Complex>;

public abstract class QrTests<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly (int Rows, int Columns)[] Shapes =
    [
        .. from rows in Enumerable.Range(0, 14) from columns in Enumerable.Range(0, 14) select (rows, columns),
        (216, 100), (97, 97), (60, 150), (1100, 35),
    ];

    private readonly Random _random = new(3);

    [Fact]
    public void Pivoted_QR_factors_every_shape()
    {
        foreach ((int rows, int columns) in Shapes)
            FactorAndCheck(Normalized(Uniform<T>(rows, columns, _random)));
    }

    [Fact]
    public void Pivoted_QR_factors_hard_matrices()
    {
        MatrixView<T> few = Uniform<T>(200, 2, _random);
        MatrixView<T> noise = Uniform<T>(200, 170, _random);
        FactorAndCheck(Kahan<T>(130, 1.2));
        FactorAndCheck(Identity<T>(100));
        FactorAndCheck(Build(90, 90, (_, _) => T.Zero));
        FactorAndCheck(Normalized(Build(150, 140, (_, _) => T.One)));
        FactorAndCheck(Normalized(Build(120, 110, (i, j) => Scalar.From<T>(1.0 / (i + j + 1)))));
        FactorAndCheck(Normalized(Build(200, 170, (i, j) => few[i, j / 85] + Scalar.Scale(noise[i, j], 1e-9))));
        MatrixView<T> graded = Build(200, 170, (i, j) => Scalar.Scale(noise[i, j], Math.Pow(0.85, j)));
        FactorAndCheck(Normalized(Times(graded, Uniform<T>(170, 170, _random))));
    }

    [Fact]
    public void Dependent_and_zero_columns_come_after_barely_independent_ones()
    {
        const int Rows = 420, Each = 50;
        MatrixView<T> plain = Normalized(Uniform<T>(Rows, Each, _random));
        MatrixView<T> noise = Normalized(Uniform<T>(Rows, Each, _random));
        int[] order = [.. Enumerable.Range(0, 4 * Each)];
        _random.Shuffle(order);
        MatrixView<T> r = FactorAndCheck(Build(Rows, order.Length, (i, j) => Math.DivRem(order[j], Each) switch
        {
            (0, int k) => plain[i, k],
            (1, int k) => plain[i, k] + Scalar.Scale(noise[i, k], 1e-13),
            (2, int k) => Scalar.Scale(plain[i, k], 0.6) + Scalar.Scale(plain[i, (k + 7) % Each], 0.7),
            _ => T.Zero,
        }));
        double[] diagonal = [.. Enumerable.Range(0, 4 * Each).Select(j => Scalar.Abs(r[j, j]))];
        Assert.All(diagonal[..(2 * Each)], entry => Assert.InRange(entry, 1e-14, 2));
        Assert.All(diagonal[(2 * Each)..], entry => Assert.InRange(entry, 0, 8 * Scalar.Epsilon));
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads()
    {
        MatrixView<T> a = Normalized(Uniform<T>(900, 260, _random)), b = Copy(a);
        int[] pivotsOfA = new int[260], pivotsOfB = new int[260];
        PivotedQr.Factor(a, pivotsOfA, 1, default);
        PivotedQr.Factor(b, pivotsOfB, 3, default);
        Assert.Equal(pivotsOfA, pivotsOfB);
        AssertEqual(a, b);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void Plain_QR_agrees_with_MathNet_at_any_scale(double scale)
    {
        MatrixView<T> a = Uniform<T>(240, 60, _random);
        MatrixView<T> r = Build(240, 60, (i, j) => Scalar.Scale(a[i, j], scale));
        Complex Entry(int i, int j) => new(Scalar.Real(a[i, j]), Scalar.Imaginary(a[i, j]));
        Matrix<Complex> expected = Matrix<Complex>.Build.Dense(240, 60, Entry).QR().R;
        Qr.Factor(r, 2, default);
        MatrixView<T> scaled = Build(240, 60, (i, j) => Scalar.From<T>(i <= j ? expected[i, j].Magnitude * scale : 0));
        AssertClose(scaled, Magnitudes(r), 240 * Scalar.Epsilon * scale);
    }

    [Fact]
    public void Cancellation_stops_a_factorization()
    {
        CancellationToken cancelled = new(canceled: true);
        Assert.Throws<OperationCanceledException>(() => Qr.Factor(Identity<T>(9), 1, cancelled));
        Assert.Throws<OperationCanceledException>(() => PivotedQr.Factor(Identity<T>(9), new int[9], 1, cancelled));
    }

    private static double Tolerance(MatrixView<T> a) => (a.Rows + 8) * Scalar.Epsilon;

    private static double Norm(Span<T> x) => Math.Sqrt(x.ToArray().Sum(Scalar.AbsSquared));

    private static MatrixView<T> Normalized(MatrixView<T> a)
    {
        double[] norms = [.. Enumerable.Range(0, a.Columns).Select(j => Norm(a.Column(j)))];
        return Build(a.Rows, a.Columns, (i, j) => Scalar.Scale(a[i, j], 1 / norms[j]));
    }

    /// <summary>
    /// R is triangular and has the inner products of the permuted A, and no pivot is under half of what another column
    /// had left.
    /// </summary>
    private static MatrixView<T> FactorAndCheck(MatrixView<T> a)
    {
        MatrixView<T> r = Copy(a);
        int[] pivots = new int[a.Columns];
        PivotedQr.Factor(r, pivots, 2, default);
        Assert.Equal(Enumerable.Range(0, a.Columns), pivots.Order());
        AssertEqual(Upper(r), r);
        AssertClose(Gram(Build(a.Rows, a.Columns, (i, j) => a[i, pivots[j]])), Gram(r), Tolerance(a));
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

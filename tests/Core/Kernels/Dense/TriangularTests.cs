using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Tests.Kernels.Dense;

public sealed class RealTriangularTests : TriangularTests<double>;

public sealed class ComplexTriangularTests : TriangularTests<Complex>;

public abstract class TriangularTests<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly int[] Orders = [.. Enumerable.Range(0, 42), 100, 203];
    private readonly Random _random = new(2);

    [Fact]
    public void Multiply_and_solve_are_exact_on_integers()
    {
        foreach ((int order, int columns) in Orders.SelectMany(order => new[] { (order, 1), (order, 19) }).Append((50, 205)))
        {
            MatrixView<T> r = IntegerTriangle(order), x = Matrices<T>.Integers(order, columns, _random);
            for (int i = 0; i < order && Scalar.IsComplex<T>(); i++)
                r[i, i] *= Scalar.From<T>(1, 1);
            foreach (Op op in new[] { Op.None, Op.Adjoint })
            {
                MatrixView<T> b = Matrices<T>.Copy(x);
                Triangular.Multiply(Matrices<T>.NaNBelow(r), op, b, 2);
                Matrices<T>.AssertEqual(Matrices<T>.Times(Matrices<T>.With(op, r), x), b);
                Triangular.Solve(Matrices<T>.NaNBelow(r), op, b, 2);
                Matrices<T>.AssertEqual(x, b);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    public void Solve_is_backward_stable_on_Kahans_matrix(int columns)
    {
        MatrixView<T> r = Matrices<T>.Kahan(120, 1.2);
        foreach (Op op in new[] { Op.None, Op.Adjoint })
        {
            MatrixView<T> b = Matrices<T>.Times(Matrices<T>.With(op, r), Matrices<T>.Uniform(120, columns, _random)), x = Matrices<T>.Copy(b);
            Triangular.Solve(r, op, x, 2);
            AssertSmallResidual(Matrices<T>.With(op, r), x, b);
        }
    }

    [Fact]
    public void The_inverse_leaves_a_small_residual_and_ignores_the_lower_triangle()
    {
        foreach (MatrixView<T> r in Orders.Select(IntegerTriangle).Append(Matrices<T>.Kahan(120, 1.2)))
        {
            MatrixView<T> z = Triangular.Inverse(Matrices<T>.NaNBelow(r), 2);
            AssertSmallResidual(r, z, Matrices<T>.Identity(r.Rows));
            Matrices<T>.AssertEqual(Matrices<T>.Upper(z), z);
        }
    }

    [Fact]
    public void Cholesky_recovers_an_integer_factor()
    {
        foreach (MatrixView<T> u in Orders.Select(IntegerTriangle))
        {
            MatrixView<T> x = Matrices<T>.NaNBelow(Matrices<T>.Gram(u));
            Assert.Equal(u.Rows, Cholesky.Factor(x, 2));
            Matrices<T>.AssertEqual(Matrices<T>.NaNBelow(u), x);
        }
    }

    [Theory]
    [InlineData(0, -1)]
    [InlineData(17, 0)]
    [InlineData(40, double.NaN)]
    [InlineData(69, double.PositiveInfinity)]
    public void Cholesky_stops_at_the_first_bad_pivot(int bad, double pivot)
    {
        MatrixView<T> u = IntegerTriangle(70), x = Matrices<T>.Gram(u);
        x[bad, bad] += Scalar.From<T>(pivot - Scalar.AbsSquared(u[bad, bad]));
        Assert.Equal(bad, Cholesky.Factor(x, 2));
        Matrices<T>.AssertEqual(u.Block(0, 0, bad, bad), Matrices<T>.Upper(x.Block(0, 0, bad, bad)));
    }

    [Fact]
    public void Cholesky_and_the_inverse_give_Y_with_the_same_bits_on_any_threads()
    {
        foreach (int order in Orders)
        {
            // A random matrix four times as tall as it is wide has a condition number near 3.
            const double Condition = 20;
            MatrixView<T> x = Matrices<T>.Gram(Matrices<T>.Uniform((4 * order) + 8, order, _random));
            MatrixView<T> Invert(int threads)
            {
                MatrixView<T> y = Matrices<T>.NaNBelow(x);
                Assert.Equal(order, Cholesky.Factor(y, threads));
                MatrixView<T> v = Triangular.Inverse(y, threads);
                return Matrices<T>.Times(v, Matrices<T>.With(Op.Adjoint, v));
            }

            MatrixView<T> inverse = Invert(1);
            Matrices<T>.AssertClose(Matrices<T>.Identity(order), Matrices<T>.Times(x, inverse), Condition * Scalar.Epsilon);
            Matrices<T>.AssertEqual(inverse, Invert(3));
        }
    }

    /// <summary>|B − R·X| ≤ c·n·ε·|R|·|X| in every entry, however ill conditioned R is.</summary>
    private static void AssertSmallResidual(MatrixView<T> r, MatrixView<T> x, MatrixView<T> b)
    {
        MatrixView<T> bound = Matrices<T>.Times(Matrices<T>.Magnitudes(r), Matrices<T>.Magnitudes(x));
        Matrices<T>.AssertClose(b, Matrices<T>.Times(r, x), (i, j) => (r.Rows + 2) * Scalar.Epsilon * Scalar.Real(bound[i, j]));
    }

    private MatrixView<T> IntegerTriangle(int order)
    {
        MatrixView<T> r = Matrices<T>.Upper(Matrices<T>.Integers(order, order, _random));
        for (int i = 0; i < order; i++)
            r[i, i] = Scalar.From<T>(1 << _random.Next(1, 5));
        return r;
    }
}

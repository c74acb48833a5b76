using System.Numerics;
using Plumb.Kernels;
using static Plumb.Tests.Kernels.Dense.Matrices;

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
        (int, int)[] sizes = [.. Orders.SelectMany(order => new[] { (order, 1), (order, 19) }), (50, 205)];
        foreach ((int order, int columns) in sizes)
        {
            MatrixView<T> r = IntegerTriangle(order), x = Integers<T>(order, columns, _random);
            for (int i = 0; i < order && Scalar.IsComplex<T>(); i++)
                r[i, i] *= Scalar.From<T>(1, 1);
            foreach (Op op in new[] { Op.None, Op.Adjoint })
            {
                MatrixView<T> b = Copy(x);
                Triangular.Multiply(NaNBelow(r), op, b, 2);
                AssertEqual(Times(With(op, r), x), b);
                Triangular.Solve(NaNBelow(r), op, b, 2);
                AssertEqual(x, b);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    public void Solve_is_backward_stable_on_Kahans_matrix(int columns)
    {
        MatrixView<T> r = Kahan<T>(120, 1.2);
        foreach (Op op in new[] { Op.None, Op.Adjoint })
        {
            MatrixView<T> b = Times(With(op, r), Uniform<T>(120, columns, _random));
            MatrixView<T> x = Copy(b);
            Triangular.Solve(r, op, x, 2);
            AssertSmallResidual(With(op, r), x, b);
        }
    }

    [Fact]
    public void The_inverse_leaves_a_small_residual_and_ignores_the_lower_triangle()
    {
        foreach (MatrixView<T> r in Orders.Select(IntegerTriangle).Append(Kahan<T>(120, 1.2)))
        {
            MatrixView<T> z = Triangular.Inverse(NaNBelow(r), 2);
            AssertSmallResidual(r, z, Identity<T>(r.Rows));
            AssertEqual(Upper(z), z);
        }
    }

    [Fact]
    public void Cholesky_recovers_an_integer_factor()
    {
        foreach (MatrixView<T> u in Orders.Select(IntegerTriangle))
        {
            MatrixView<T> x = NaNBelow(Gram(u));
            Assert.Equal(u.Rows, Cholesky.Factor(x, 2));
            AssertEqual(NaNBelow(u), x);
        }
    }

    [Theory]
    [InlineData(0, -1)]
    [InlineData(17, 0)]
    [InlineData(40, double.NaN)]
    [InlineData(69, double.PositiveInfinity)]
    public void Cholesky_stops_at_the_first_bad_pivot(int bad, double pivot)
    {
        MatrixView<T> u = IntegerTriangle(70), x = Gram(u);
        x[bad, bad] += Scalar.From<T>(pivot - Scalar.AbsSquared(u[bad, bad]));
        Assert.Equal(bad, Cholesky.Factor(x, 2));
        AssertEqual(u.Block(0, 0, bad, bad), Upper(x.Block(0, 0, bad, bad)));
    }

    [Fact]
    public void Cholesky_and_the_inverse_give_Y_with_the_same_bits_on_any_threads()
    {
        foreach (int order in Orders)
        {
            // A random matrix four times as tall as it is wide has a condition number near 3.
            const double Condition = 20;
            MatrixView<T> x = Gram(Uniform<T>((4 * order) + 8, order, _random));
            MatrixView<T> Invert(int threads)
            {
                MatrixView<T> y = NaNBelow(x);
                Assert.Equal(order, Cholesky.Factor(y, threads));
                MatrixView<T> v = Triangular.Inverse(y, threads);
                return Times(v, With(Op.Adjoint, v));
            }

            MatrixView<T> inverse = Invert(1);
            AssertClose(Identity<T>(order), Times(x, inverse), Condition * Scalar.Epsilon);
            AssertEqual(inverse, Invert(3));
        }
    }

    /// <summary>|B − R·X| ≤ c·n·ε·|R|·|X| in every entry, however ill conditioned R is.</summary>
    private static void AssertSmallResidual(MatrixView<T> r, MatrixView<T> x, MatrixView<T> b)
    {
        MatrixView<T> bound = Times(Magnitudes(r), Magnitudes(x));
        AssertClose(b, Times(r, x), (i, j) => (r.Rows + 2) * Scalar.Epsilon * Scalar.Real(bound[i, j]));
    }

    private MatrixView<T> IntegerTriangle(int order)
    {
        MatrixView<T> r = Upper(Integers<T>(order, order, _random));
        for (int i = 0; i < order; i++)
            r[i, i] = Scalar.From<T>(1 << _random.Next(1, 5));
        return r;
    }
}

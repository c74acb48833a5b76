using System.Numerics;
using CsCheck;
using Plumb.Kernels;
using static Plumb.Tests.Kernels.Dense.Matrices;

namespace Plumb.Tests.Kernels.Dense;

public sealed class RealProductTests : ProductTests<double>;

public sealed class ComplexProductTests : ProductTests<Complex>;

public abstract class ProductTests<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly Op[] Ops = [Op.None, Op.Adjoint];
    private readonly Random _random = new(1);

    [Fact]
    public void Every_small_size_is_exact_on_integers()
    {
        for (int rows = 0; rows <= 50; rows++)
        {
            for (int columns = 0; columns <= 17; columns++)
                CheckProduct(rows, columns, _random.Next(20), _random);
        }
    }

    [Theory]
    [InlineData(203, 21, 531)]
    [InlineData(9, 2070, 7)]
    [InlineData(2101, 3, 70)]
    [InlineData(70, 1, 2101)]
    [InlineData(40, 19, 2101)]
    public void Sizes_that_span_several_blocks_are_exact_on_integers(int rows, int columns, int depth) =>
        CheckProduct(rows, columns, depth, _random);

    [Fact]
    public void Any_shape_is_exact_on_integers() =>
        Gen.Select(Gen.Int[0, 120], Gen.Int[0, 30], Gen.Int[0, 140], Gen.Int).Sample(
            (rows, columns, depth, seed) => CheckProduct(rows, columns, depth, new Random(seed)),
            seed: "0000000000001",
            iter: 30,
            threads: 1);

    [Fact]
    public void Syrk_adds_to_the_upper_triangle_alone()
    {
        foreach (int order in Enumerable.Range(0, 52).Concat([100, 217]))
        {
            foreach (Op op in Ops)
            {
                MatrixView<T> a = Integers<T>(order, order == 100 ? 300 : _random.Next(40), _random);
                MatrixView<T> start = Gram(Integers<T>(2, order, _random));
                MatrixView<T> c = Copy(start);
                MatrixView<T> sum = Gram(With(Op.Adjoint, a));
                Syrk.AddUpper(With(op, a), op, c, 3);
                AssertEqual(Build(order, order, (i, j) => i <= j ? start[i, j] + sum[i, j] : start[i, j]), c);
            }
        }
    }

    [Theory]
    [InlineData(301, 301, 290)]
    [InlineData(701, 3, 613)]
    public void The_bits_do_not_depend_on_the_threads(int rows, int columns, int depth)
    {
        foreach (Op op in Ops)
        {
            MatrixView<T> a = With(op, Uniform<T>(rows, depth, _random));
            MatrixView<T> b = Uniform<T>(depth, columns, _random);
            MatrixView<T> start = Uniform<T>(rows, columns, _random);
            MatrixView<T> Compute(int threads)
            {
                MatrixView<T> c = Copy(start);
                Gemm.Multiply(0.3, a, op, b, Op.None, 0.7, c, threads);
                if (rows == columns)
                    Syrk.AddUpper(a, op, c, threads);
                return c;
            }

            foreach (int threads in new[] { 2, 3, 6 })
                AssertEqual(Compute(1), Compute(threads));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    public void Few_columns_allocate_nothing(int columns)
    {
        MatrixView<T> a = Identity<T>(400);
        MatrixView<T> b = Uniform<T>(400, columns, _random);
        MatrixView<T> c = b.Clone();
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Gemm.Multiply(1, a, Op.None, b, Op.None, 0, c, 2);
            Triangular.Solve(a, Op.Adjoint, c, 2);
            Triangular.Solve(a, Op.None, c, 2);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Contains(0, Enumerable.Range(0, 10).Select(_ => Allocated()));
    }

    [Fact]
    public void Sizes_that_do_not_fit_are_refused()
    {
        MatrixView<T> a = MatrixView.Allocate<T>(3, 4), c = MatrixView.Allocate<T>(3, 3);
        Assert.Throws<ArgumentException>(() => Gemm.Multiply(1, a, Op.None, a, Op.None, 0, c, 1));
        Assert.Throws<ArgumentException>(() => Syrk.AddUpper(a, Op.Adjoint, c, 1));
        Assert.Throws<ArgumentException>(() => Triangular.Solve(a, Op.None, c, 1));
    }

    private static void CheckProduct(int rows, int columns, int depth, Random random)
    {
        MatrixView<T> a = Integers<T>(rows, depth, random);
        MatrixView<T> b = Integers<T>(depth, columns, random);
        MatrixView<T> start = Integers<T>(rows, columns, random);
        MatrixView<T> product = Times(a, b);
        foreach ((Op opA, Op opB) in Ops.SelectMany(opA => Ops.Select(opB => (opA, opB))))
        {
            int alpha = random.Next(2) == 0 ? 1 : -2;
            int beta = random.Next(3);
            MatrixView<T> c = Build(rows, columns, (i, j) => beta == 0 ? Scalar.From<T>(double.NaN) : start[i, j]);
            Gemm.Multiply(alpha, With(opA, a), opA, With(opB, b), opB, beta, c, 2);
            T Expected(int i, int j) => Scalar.Scale(product[i, j], alpha) + Scalar.Scale(start[i, j], beta);
            AssertEqual(Build(rows, columns, Expected), c);
        }
    }
}

using System.Numerics;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>Every shape, rank, field, storage, sketch and method, against Math.NET's SVD.</summary>
public class ShapeTests
{
    private static readonly Gen<Case> Cases =
        from shortSide in Gen.Int[1, 19]
        from longSide in Gen.OneOf(Gen.Int[shortSide, shortSide + 3], Gen.Int[shortSide, 130])
        from tall in Gen.Bool
        from rank in Gen.OneOf(Gen.Const(shortSide), Gen.Int[0, shortSide])
        from flags in Gen.Bool.Array[2]
        from form in Gen.Enum<Form>()
        from sketch in Gen.Enum<SketchKind>()
        from method in Gen.Enum<SolveMethod>()
        from count in Gen.Int[0, 4].Select(i => new[] { 1, 1, 2, 5, 20 }[i])
        from seed in Gen.Int[0, 1_000_000]
        select new Case(tall ? longSide : shortSide, tall ? shortSide : longSide, rank, flags[0], flags[1], form, sketch, method, count, seed);

    [Fact]
    public void Least_squares_gives_the_pseudoinverse_and_the_residual() => Check(1, c =>
    {
        var (a, b) = (c.Matrix(), c.Vectors(c.Rows));
        var factorization = c.Factor(c.Map(a));
        var (x, residual) = (Matrix<Complex>.Build.Dense(c.Columns, c.Count), Matrix<Complex>.Build.Dense(c.Rows, c.Count));
        factorization.Solve<Complex>(b.AsColumnMajorArray(), x.AsColumnMajorArray(), residual.AsColumnMajorArray());
        Assert.Equal(c.Rank, factorization.Rank);
        var expected = Problems.Pseudoinverse(a, c.Rank) * b;
        Problems.AssertClose(expected, x, Tolerance(a, c.Rank));
        Problems.AssertClose(b - (a * expected), residual, Tolerance(a, c.Rank), b.Norm());
    });

    [Fact]
    public void Projections_match_the_svd_also_with_a_scale() => Check(2, c =>
    {
        var (a, v) = (c.Matrix(), c.Vectors(c.Columns));
        double[] scale = c.Factors(c.Columns, signed: true);
        var scaled = a * Diagonal(scale);
        int rank = Rank(scaled);
        var factorization = c.Factor(c.Seed % 4 == 0 && scale.All(d => d == 1) ? c.Map(a) : c.Map(a).WithScale(scale));
        var row = Problems.Pseudoinverse(scaled, rank) * scaled * v;
        Problems.AssertClose(row, factorization.Project(v, Subspace.Row), Tolerance(scaled, rank), v.Norm());
        Problems.AssertClose(v - row, factorization.Project(v, Subspace.Null), Tolerance(scaled, rank), v.Norm());

        var offset = scaled * Problems.Complex(c.Columns, c.Seed % 2 == 0 ? 1 : c.Count, c.Seed + 2);
        var nearest = Matrix<Complex>.Build.Dense(c.Columns, c.Count);
        factorization.ProjectAffine<Complex>(v.AsColumnMajorArray(), offset.AsColumnMajorArray(), nearest.AsColumnMajorArray());
        var particular = Problems.Pseudoinverse(scaled, rank) * offset;
        Problems.AssertClose((v - row).MapIndexed((i, j, entry) => entry + particular[i, j % offset.ColumnCount], Zeros.Include), nearest, Tolerance(scaled, rank));
    });

    [Fact]
    public void Weights_and_a_ridge_match_the_augmented_problem() => Check(3, c =>
    {
        var (a, b) = (c.Matrix(), c.Vectors(c.Rows));
        double[] weights = c.Factors(c.Rows, signed: false);
        double ridge = c.Seed % 3 * 700;
        var root = Diagonal([.. weights.Select(Math.Sqrt)]);
        var augmented = (root * a).Stack(Matrix<Complex>.Build.DenseIdentity(c.Columns) * Math.Sqrt(ridge));
        int rank = Rank(augmented);
        var expected = Problems.Pseudoinverse(augmented, rank) * (root * b).Stack(Matrix<Complex>.Build.Dense(c.Columns, c.Count));
        var (x, residual) = (Matrix<Complex>.Build.Dense(c.Columns, c.Count), Matrix<Complex>.Build.Dense(c.Rows, c.Count));
        c.Factor(c.Map(a).WithWeights(weights).WithRidge(ridge)).Solve<Complex>(b.AsColumnMajorArray(), x.AsColumnMajorArray(), residual.AsColumnMajorArray());
        Problems.AssertClose(expected, x, Tolerance(augmented, rank), expected.Norm() + (b.Norm() / Math.Max(1, augmented.L2Norm())));
        Problems.AssertClose(b - (a * expected), residual, Tolerance(augmented, rank), b.Norm() + (a.L2Norm() * expected.Norm()));
    });

    [Fact]
    public void Leverage_is_the_diagonal_of_the_projector() => Check(4, c =>
    {
        var a = c.Matrix();
        bool byColumn = c.Columns > c.Rows || (c.Columns == c.Rows && !c.Transposed);
        double[] factors = c.Factors(byColumn ? c.Columns : c.Rows, signed: false);
        var scaled = byColumn ? a * Diagonal(factors) : Diagonal([.. factors.Select(Math.Sqrt)]) * a;
        int rank = Rank(scaled);
        var projector = byColumn ? Problems.Pseudoinverse(scaled, rank) * scaled : scaled * Problems.Pseudoinverse(scaled, rank);
        double[] scores = new double[factors.Length];
        var info = c.Factor(byColumn ? c.Map(a).WithScale(factors) : c.Map(a).WithWeights(factors)).Leverage(scores);
        Assert.InRange((projector.Diagonal().Real() - CreateVector.Dense(scores)).InfinityNorm(), 0, Tolerance(scaled, rank) + info.Error);
        Assert.InRange(info.Error, 0, 1e-8);
    });

    private static void Check(uint stream, Action<Case> test) => Seeded.Check(Cases, stream, 250, test);

    private static Matrix<Complex> Diagonal(double[] values) => Matrix<Complex>.Build.DenseDiagonal(values.Length, values.Length, i => values[i]);

    private static int Rank(Matrix<Complex> a) => a.Svd(false).S.Count(s => s.Real > 1e-11 * a.Norm());

    /// <summary>The SVD's own error, which with a residual grows as κ².</summary>
    private static double Tolerance(Matrix<Complex> a, int rank)
    {
        var s = a.Svd(false).S;
        return 200 * Problems.Epsilon * (rank == 0 ? 1 : Math.Pow(s[0].Real / s[rank - 1].Real, 2));
    }

    private sealed record Case(int Rows, int Columns, int Rank, bool IsComplex, bool Transposed, Form Form, SketchKind Sketch, SolveMethod Method, int Count, int Seed)
    {
        public Matrix<Complex> Matrix() => Problems.OfRank(Rows, Columns, Rank, IsComplex, Seed);

        public Matrix<Complex> Vectors(int length) => Problems.Complex(length, Count, Seed + 1);

        /// <summary>All ones, or of mixed sizes with a few zeros.</summary>
        public double[] Factors(int length, bool signed)
        {
            var random = new Random(Seed);
            return [.. Enumerable.Range(0, length).Select(_ => Seed % 4 == 0 ? 1 : random.Next(8) == 0 ? 0 : (0.5 + (3 * random.NextDouble())) * (signed && random.Next(2) == 0 ? -1 : 1))];
        }

        public LinearMap Map(Matrix<Complex> a) => Transposed ? a.ConjugateTranspose().As(Form).Transpose() : a.As(Form);

        public Factorization Factor(LinearMap map) => map.Factor(new() { Sketch = Sketch, Method = Method, Seed = Seed });
    }
}

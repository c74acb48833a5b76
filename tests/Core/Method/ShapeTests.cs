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
        let rows = tall ? longSide : shortSide
        let columns = tall ? shortSide : longSide
        select new Case(rows, columns, rank, flags[0], flags[1], form, sketch, method, count, seed);

    [Fact]
    public void Least_squares_gives_the_pseudoinverse_and_the_residual() => Check(1, c =>
    {
        var (a, b) = (c.Matrix(), c.Vectors(c.Rows));
        var factorization = c.Factor(c.Map(a));
        var (x, residual) = Solve(factorization, b);
        Assert.Equal(c.Rank, factorization.Rank);
        var expected = Problems.Pseudoinverse(a, c.Rank) * b;
        Problems.AssertClose(expected, x, Tolerance(a, c.Rank));
        Problems.AssertClose(b - (a * expected), residual, Tolerance(a, c.Rank), b.Norm());
    });

    [Fact]
    public void Projections_match_the_svd_also_with_a_scale() => Check(2, c =>
    {
        var (a, v) = (c.Matrix(), c.Vectors(c.Columns));
        double[] scale = c.Multipliers(c.Columns, signed: true);
        var scaled = a * Diagonal(scale);
        int rank = Rank(scaled);
        var pseudoinverse = Problems.Pseudoinverse(scaled, rank);
        double tolerance = Tolerance(scaled, rank);
        var factorization = c.Factor(c.IsUnscaled ? c.Map(a) : c.Map(a).WithScale(scale));

        var row = pseudoinverse * scaled * v;
        Problems.AssertClose(row, factorization.Project(v, Subspace.Row), tolerance, v.Norm());
        Problems.AssertClose(v - row, factorization.Project(v, Subspace.Null), tolerance, v.Norm());

        // One offset for all the vectors, or one for each.
        int offsets = c.Seed % 2 == 0 ? 1 : c.Count;
        var offset = scaled * Problems.Complex(c.Columns, offsets, c.Seed + 2);
        var particular = pseudoinverse * offset;
        var expected = (v - row).MapIndexed((i, j, entry) => entry + particular[i, j % offsets], Zeros.Include);
        var nearest = Matrix<Complex>.Build.Dense(c.Columns, c.Count);
        factorization.ProjectAffine<Complex>(
            v.AsColumnMajorArray(), offset.AsColumnMajorArray(), nearest.AsColumnMajorArray());
        Problems.AssertClose(expected, nearest, tolerance);
    });

    [Fact]
    public void Weights_and_a_ridge_match_the_augmented_problem() => Check(3, c =>
    {
        var (a, b) = (c.Matrix(), c.Vectors(c.Rows));
        double[] weights = c.Multipliers(c.Rows, signed: false);
        double ridge = c.Seed % 3 * 700;
        var root = Diagonal([.. weights.Select(Math.Sqrt)]);
        var augmented = (root * a).Stack(Matrix<Complex>.Build.DenseIdentity(c.Columns) * Math.Sqrt(ridge));
        int rank = Rank(augmented);
        var augmentedB = (root * b).Stack(Matrix<Complex>.Build.Dense(c.Columns, c.Count));
        var expected = Problems.Pseudoinverse(augmented, rank) * augmentedB;

        var (x, residual) = Solve(c.Factor(c.Map(a).WithWeights(weights).WithRidge(ridge)), b);

        // Either result may cancel to nothing, so each is measured against the size of its terms.
        double solutionSize = expected.Norm() + (b.Norm() / Math.Max(1, augmented.L2Norm()));
        double residualSize = b.Norm() + (a.L2Norm() * expected.Norm());
        Problems.AssertClose(expected, x, Tolerance(augmented, rank), solutionSize);
        Problems.AssertClose(b - (a * expected), residual, Tolerance(augmented, rank), residualSize);
    });

    [Fact]
    public void Leverage_is_the_diagonal_of_the_projector() => Check(4, c =>
    {
        var a = c.Matrix();
        bool byColumn = c.Columns > c.Rows || (c.Columns == c.Rows && !c.Transposed);
        double[] multipliers = c.Multipliers(byColumn ? c.Columns : c.Rows, signed: false);
        var scaled = byColumn ? a * Diagonal(multipliers) : Diagonal([.. multipliers.Select(Math.Sqrt)]) * a;
        int rank = Rank(scaled);
        var pseudoinverse = Problems.Pseudoinverse(scaled, rank);
        var projector = byColumn ? pseudoinverse * scaled : scaled * pseudoinverse;
        var map = byColumn ? c.Map(a).WithScale(multipliers) : c.Map(a).WithWeights(multipliers);
        double[] scores = new double[multipliers.Length];

        var info = c.Factor(map).Leverage(scores);

        double error = (projector.Diagonal().Real() - CreateVector.Dense(scores)).InfinityNorm();
        Assert.InRange(error, 0, Tolerance(scaled, rank) + info.Error);
        Assert.InRange(info.Error, 0, 1e-8);
    });

    private static void Check(uint stream, Action<Case> test) => Seeded.Check(Cases, stream, 250, test);

    private static (Matrix<Complex> X, Matrix<Complex> Residual) Solve(Factorization factorization, Matrix<Complex> b)
    {
        var x = Matrix<Complex>.Build.Dense((int)factorization.Columns, b.ColumnCount);
        var residual = Matrix<Complex>.Build.Dense(b.RowCount, b.ColumnCount);
        factorization.Solve<Complex>(b.AsColumnMajorArray(), x.AsColumnMajorArray(), residual.AsColumnMajorArray());
        return (x, residual);
    }

    private static Matrix<Complex> Diagonal(double[] values) =>
        Matrix<Complex>.Build.DenseDiagonal(values.Length, values.Length, i => values[i]);

    private static int Rank(Matrix<Complex> a) => a.Svd(false).S.Count(s => s.Real > 1e-11 * a.Norm());

    /// <summary>The SVD's own error, which with a residual grows as κ².</summary>
    private static double Tolerance(Matrix<Complex> a, int rank)
    {
        var s = a.Svd(false).S;
        return 200 * Problems.Epsilon * (rank == 0 ? 1 : Math.Pow(s[0].Real / s[rank - 1].Real, 2));
    }

    private sealed record Case(
        int Rows,
        int Columns,
        int Rank,
        bool IsComplex,
        bool Transposed,
        Form Form,
        SketchKind Sketch,
        SolveMethod Method,
        int Count,
        int Seed)
    {
        public bool IsUnscaled => Seed % 4 == 0;

        public Matrix<Complex> Matrix() => Problems.OfRank(Rows, Columns, Rank, IsComplex, Seed);

        public Matrix<Complex> Vectors(int length) => Problems.Complex(length, Count, Seed + 1);

        /// <summary>All ones, or of mixed sizes with a few zeros.</summary>
        public double[] Multipliers(int length, bool signed)
        {
            if (IsUnscaled)
                return [.. Enumerable.Repeat(1.0, length)];

            var random = new Random(Seed);
            double Next()
            {
                if (random.Next(8) == 0)
                    return 0;
                double size = 0.5 + (3 * random.NextDouble());
                return signed && random.Next(2) == 0 ? -size : size;
            }

            return [.. Enumerable.Range(0, length).Select(_ => Next())];
        }

        public LinearMap Map(Matrix<Complex> a) =>
            Transposed ? a.ConjugateTranspose().As(Form).Transpose() : a.As(Form);

        public Factorization Factor(LinearMap map) =>
            map.Factor(new() { Sketch = Sketch, Method = Method, Seed = Seed });
    }
}

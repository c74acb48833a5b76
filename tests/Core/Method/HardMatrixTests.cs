using MathNet.Numerics.LinearAlgebra;
using Plumb.Data;
using Plumb.Problem;
using Plumb.Running;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>The method is random, so it must be right for every seed.</summary>
public class HardMatrixTests(ITestOutputHelper output)
{
    private const int Seeds = 1000;

    [Theory]
    [InlineData("identity")]
    [InlineData("kahan")]
    [InlineData("graded")]
    [InlineData("huge columns")]
    [InlineData("two equal entries")]
    public void No_seed_gives_a_wrong_answer(string kind)
    {
        var x = Tall(kind);
        double[] y = Problems.Vector(x.RowCount, 5);
        var (h, r) = ExactAlgebra.LeastSquares(x.ToArray(), y);
        LinearMap[] maps = [x.As(Form.ColumnMajor), x.As(Form.Sparse)];
        for (int seed = 0; seed < Seeds; seed++)
        {
            // Every fifth sketch is as small as a sketch can be, and so often has to be drawn again.
            int? sketchSize = seed % 5 == 0 ? x.ColumnCount : null;
            var factorization = maps[seed % 2].Factor(new() { Seed = seed, SketchSize = sketchSize });
            double[] solution = new double[h.Length];
            double[] residual = new double[y.Length];
            factorization.Solve<double>(y, solution, residual);
            Assert.Equal(x.ColumnCount, factorization.Rank);
            Problems.AssertClose(h, solution, 2 * Problems.Epsilon);
            Problems.AssertClose(r, residual, 2 * Problems.Epsilon);
        }
    }

    [Theory]
    [InlineData("identity")]
    [InlineData("kahan")]
    [InlineData("graded")]
    [InlineData("huge columns")]
    public void A_gaussian_sketch_respects_the_papers_bound(string kind)
    {
        var map = Tall(kind).AsLinearMap();
        int l = (int)map.Columns + 4;
        int beyond = 0;
        double worst = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var result = Factor(map, new() { Sketch = SketchKind.Gaussian, Seed = seed });
            var v = result.Factor.Y.Value.V.As<double>();
            double condition = Matrix<double>.Build.Dense(v.Rows, v.Columns, (i, j) => v[i, j]).ConditionNumber();
            Assert.InRange(result.Report.PreconditionedCondition / condition, 0.5, 1.001);
            worst = Math.Max(worst, condition);

            bool wasDrawnAgain = result.Report.SketchSize != l;
            if (condition > 10 * l || wasDrawnAgain)
                beyond++;
        }

        // The bound fails with probability 10⁻⁴, so two failures in a thousand have a probability of 0.5%.
        output.WriteLine($"OUT {kind}: the largest cond(P⁻¹A) was {worst / l:0.0}·l");
        Assert.InRange(beyond, 0, 1);
        Assert.InRange(worst, 1, 100 * l);
    }

    [Fact]
    public void A_dependency_that_pivoting_hides_is_found()
    {
        // Kahan's matrix is singular to double precision at this size, though none of its pivots is small.
        var kahan = Problems.Kahan(140, 1.2);
        var singular = kahan.Svd(false).S;
        Assert.True(singular[139] < 1e-16 * singular[0]);
        Assert.True(singular[138] > 1e-6 * singular[0]);

        var factorization = kahan.Stack(Matrix<double>.Build.Dense(1, 140)).Factor();
        Assert.Equal(139, factorization.Rank);

        var y = Problems.Real(141, 1, 1);
        var expected = Problems.Pseudoinverse(kahan.ToComplex(), 139) * y.SubMatrix(0, 140, 0, 1).ToComplex();
        double svdError = 1e3 * Problems.Epsilon * singular[0] / singular[138];
        Problems.AssertClose(expected, factorization.Solve(y).ToComplex(), svdError);
    }

    [Theory]
    [InlineData(Form.ColumnMajor)]
    [InlineData(Form.Sparse)]
    public void Rounding_in_a_long_sum_does_not_hide_a_dependent_column(Form form)
    {
        var map = InterceptAndAllLevels(form);
        for (int seed = 0; seed < 4; seed++)
        {
            var sketch = seed == 0 ? SketchKind.Uniform : SketchKind.Sparse;
            Assert.Equal(3, map.Factor(new() { Seed = seed, Sketch = sketch }).Rank);
        }
    }

    private static JobResult Factor(LinearMap map, FactorOptions options)
    {
        JobSpec spec = new(JobCommand.Factor) { Options = options };
        JobPlan plan = new(spec, map.Data.Shape, new Dictionary<Role, MatrixShape>());
        using ThreadHost host = new(plan, map.Data, new Dictionary<Role, IMatrixSource>());
        return new Job(plan).Run(host);
    }

    /// <summary>An intercept beside all three levels of a category, in units that make every sum round.</summary>
    private static LinearMap InterceptAndAllLevels(Form form)
    {
        const int N = 1_000_000;
        const double Intercept = 0.1;
        const double Level = 0.7;
        static int RowOfLevel(int column) => 1 + (column % 3);

        if (form != Form.Sparse)
        {
            var dense = Matrix<double>.Build.Dense(4, N);
            for (int j = 0; j < N; j++)
            {
                dense[0, j] = Intercept;
                dense[RowOfLevel(j), j] = Level;
            }

            return dense.AsLinearMap();
        }

        int[] starts = [.. Enumerable.Range(0, N + 1).Select(j => 2 * j)];
        int[] rows = [.. Enumerable.Range(0, N).SelectMany(j => new[] { 0, RowOfLevel(j) })];
        double[] values = [.. rows.Select(row => row == 0 ? Intercept : Level)];
        return LinearMap.FromSparse(4, N, starts, rows, values, MatrixOrder.ColumnMajor);
    }

    private static Matrix<double> Tall(string kind)
    {
        const int M = 12;
        const int N = 90;
        var random = Problems.Real(N, M, 1);
        return kind switch
        {
            "identity" => Matrix<double>.Build.DenseIdentity(N, M),
            "kahan" => Problems.Kahan(M, 0.2).Stack(Matrix<double>.Build.Dense(N - M, M)),
            "graded" => random.MapIndexed((i, j, entry) => entry * Math.Pow(10, -j) * Math.Pow(2, -i / 2)),
            "huge columns" => random.MapIndexed((i, _, entry) => i % 31 == 0 ? 1e10 * entry : entry),
            _ => Matrix<double>.Build.Dense(N, 1, (i, _) => i < 2 ? 1 : 0),
        };
    }
}

using System.Globalization;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Plumb.Core.Tests;

/// <summary>Small inputs that have tripped other solvers, with their right answers.</summary>
public class KnownCaseTests
{
    private static readonly Form[] Stored = [Form.ColumnMajor, Form.RowMajor, Form.Sparse];

    [Theory]
    [InlineData("1 1; 1 1", "1 3", "1 1", 1)]
    [InlineData("1 0; 2 0; 3 0", "2 4 6", "2 0", 1)]
    [InlineData("1 2 2", "9", "1 2 2", 1)]
    [InlineData("0 2", "6", "0 3", 1)]
    [InlineData("4", "6", "1.5", 1)]
    [InlineData("0 0 0 0 0; 0 0 0 0 0", "1 2", "0 0 0 0 0", 0)]
    [InlineData("0 0; 0 0; 0 0", "1 2 3", "0 0", 0)]
    [InlineData("1 2; 3 4; 5 7", "0 0 0", "0 0", 2)]
    [InlineData("1 2 3; 4 5 7", "0 0", "0 0 0", 2)]
    [InlineData("1 1; 1e-9 0; 0 1e-9", "3 1e-9 2e-9", "1 2", 2)]
    [InlineData("1 1e14; 1 2e14; 1 3e14", "3 5 7", "1 2e-14", 2)]
    public void Least_squares_is_right_in_every_entry(string matrix, string rightHandSide, string expected, int rank)
    {
        foreach (var form in Stored)
        {
            var factorization = Parse(matrix).As(form).Factor();
            double[] x = factorization.Solve(Parse(rightHandSide).ToRowMajorArray());
            Assert.Equal(rank, factorization.Rank);
            foreach (var (exact, found) in Parse(expected).ToRowMajorArray().Zip(x))
                Assert.Equal(exact, found, Problems.Epsilon * Math.Abs(exact));
        }
    }

    [Fact]
    public void A_zero_matrix_leaves_a_vector_whole()
    {
        double[] b = [1, 2, 3, 4, 5];
        var factorization = Matrix<double>.Build.Dense(2, 5).Factor();
        Assert.Equal(b, factorization.Project(b, Subspace.Null));
        Assert.Equal(new double[5], factorization.Project(b, Subspace.Row));
    }

    [Fact]
    public void One_very_long_row_removes_the_mean()
    {
        double[] b = new double[1_000_000];
        b[0] = 1;
        double[] z = Matrix<double>.Build.Dense(1, b.Length, 1).Factor().Project(b, Subspace.Null);
        Assert.Equal(1 - 1e-6, z[0]);
        Assert.Equal([-1e-6], z.Skip(1).Distinct());
    }

    [Fact]
    public void The_adjoint_conjugates()
    {
        Complex[] column = [1, Complex.ImaginaryOne];
        Assert.Equal([Complex.One], LinearMap.FromDense(2, 1, column, MatrixOrder.ColumnMajor).Factor().Solve(column));
    }

    [Theory]
    [InlineData(1e200, 1e200)]
    [InlineData(1e-200, 1e-200)]
    [InlineData(1e-200, 1)]
    [InlineData(1, 1e300)]
    [InlineData(1e100, 1e-150)]
    public void Squares_that_overflow_or_underflow_change_nothing(double matrixScale, double vectorScale)
    {
        // Powers of two, so that the scaled problem is exactly the same one.
        double s = Math.ScaleB(1, Math.ILogB(matrixScale));
        double t = Math.ScaleB(1, Math.ILogB(vectorScale));
        var (x, y, h, r) = Problems.Exact(100, 5, 1e4, 100, 1);
        double[] leastNorm = ExactAlgebra.LeastNorm(x.ToArray(), h);
        double[] weights = [.. y.Select(_ => t)];
        foreach (var form in Stored)
        {
            var map = (x * s).As(form);
            var weighted = map.WithWeights(weights).Factor();
            var wide = map.Transpose().Factor();
            Problems.AssertClose(Times(h, t / s), map.Factor().Solve(Times(y, t)), Problems.Epsilon);
            Problems.AssertClose(Times(h, t / s), weighted.Solve(Times(y, t)), Problems.Epsilon);
            Problems.AssertClose(Times(r, t), wide.Project(Times(y, t), Subspace.Null), Problems.Epsilon);
            Problems.AssertClose(Times(leastNorm, t / s), wide.Solve(Times(h, t)), Problems.Epsilon);
        }
    }

    [Fact]
    public void What_is_beyond_a_double_is_refused()
    {
        var (x, y, _, _) = Problems.Exact(100, 5, 1e2, 100, 1);
        Assert.Throws<NotConvergedException>(() => (x * 1e-200).Factor().Solve(Times(y, 1e200)));
        Assert.Throws<NotConvergedException>(() => (x * 1e200).Factor().Solve(Times(y, 1e-200)));
        Assert.Contains("column 1 is too small", Refusal(() => (x * 1e-300).Factor()));
    }

    [Theory]
    [InlineData(double.NaN, "NaN")]
    [InlineData(double.NegativeInfinity, "inf")]
    public void A_value_that_is_not_finite_is_named_by_its_place(double value, string name)
    {
        var a = Problems.Real(300, 4, 1);
        double[] b = Problems.Vector(300, 2);
        b[17] = value;
        double[] weights = [.. b.Select(Math.Abs)];
        Assert.StartsWith($"row 18, column 1: {name}", Refusal(() => a.Factor().Solve(b)));
        Assert.StartsWith($"row 2, column 1: {name}", Refusal(() => a.Transpose().Factor().Solve(b[16..20])));
        Assert.StartsWith($"row 18, column 1: {name}", Refusal(() => a.AsLinearMap().WithWeights(weights).Factor()));

        a[211, 2] = value;
        foreach (var form in Stored)
        {
            Assert.StartsWith($"row 212, column 3: {name}", Refusal(() => a.As(form).Factor()));
            Assert.StartsWith($"row 3, column 212: {name}", Refusal(() => a.Transpose().As(form).Factor()));
        }
    }

    [Fact]
    public void An_offset_outside_the_range_is_refused()
    {
        var wide = Parse("1 1 0; 2 2 0").Factor();
        Assert.Contains("no x satisfies", Refusal(() => wide.ProjectAffine<double>([1, 2, 3], [1, 3], new double[3])));
        var tall = Parse("1; 2").Factor();
        Assert.Contains("no x satisfies", Refusal(() => tall.ProjectAffine<double>([1], [1, 3], new double[1])));
    }

    [Fact]
    public void The_rank_tolerance_decides_a_near_dependency()
    {
        var a = Problems.Conditioned(500, 2, 1e8, 1);
        Assert.Equal(2, a.Factor(new() { RankTolerance = 1e-10 }).Rank);
        Assert.Equal(1, a.Factor(new() { RankTolerance = 1e-6 }).Rank);
    }

    private static string Refusal(Action call) => Assert.Throws<InvalidInputException>(call).Message;

    private static double[] Times(double[] values, double multiplier) =>
        [.. values.Select(value => value * multiplier)];

    private static Matrix<double> Parse(string text) =>
        Matrix<double>.Build.DenseOfRows(text.Split("; ").Select(ParseRow));

    private static IEnumerable<double> ParseRow(string row) =>
        row.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture));
}

using MathNet.Numerics.LinearAlgebra;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>Matrices of low rank are ordinary, and must neither take the slow path nor raise a false alarm.</summary>
public class ManyDependenciesTests
{
    [Fact]
    public void A_projection_does_not_fit_each_dependent_row()
    {
        const int Rows = 400;
        var basis = Problems.Real(3, 2000, 1);
        CountingOperator a = new(Problems.Real(Rows, 3, 2) * basis);
        double[] b = Problems.Vector(2000, 3);

        double[] projected = LinearMap.FromOperator(a).Factor(new() { Threads = 1 }).Project(b, Subspace.Null);

        Problems.AssertClose(Residual(basis, b), projected, Rows * Problems.Epsilon);
        Assert.InRange(a.AdjointProducts, 1, Rows / 2);
    }

    [Fact]
    public void A_row_that_only_light_columns_show_is_kept_among_them()
    {
        var basis = Problems.Real(3, 200, 1).Map(entry => Math.Round(9 * entry));
        var light = Matrix<double>.Build.Dense(1, 200, (_, j) => j == 199 ? 1 : 0);
        var a = Problems.Real(40, 3, 2).Map(entry => Math.Round(9 * entry)) * basis;
        a[25, 199] += 1;
        a.SetColumn(199, a.Column(199) * Math.ScaleB(1, -100));
        basis.SetColumn(199, basis.Column(199) * Math.ScaleB(1, -100));
        double[] b = Problems.Vector(200, 3);

        JobResult result = Project(a.As(Form.RowMajor), b);

        Assert.Equal(4, result.Report.Rank);
        Problems.AssertClose(Residual(basis.Stack(light), b), Reals(result), Problems.Epsilon);
    }

    [Theory]
    [InlineData(45)]
    [InlineData(100)]
    public void A_rounded_product_of_sparse_factors_gives_up_nothing(int rows)
    {
        const int Rank = 30;
        Random random = new(1);
        double Sometimes(double chance) => random.NextDouble() < chance ? Math.Pow(random.NextDouble(), 2) : 0;
        var basis = Matrix<double>.Build.Dense(Rank, 2000, (_, _) => Sometimes(0.05));
        var mixing = Matrix<double>.Build.Dense(rows, Rank, (i, j) => i == j ? 1 : Sometimes(0.1));
        double[] b = Problems.Vector(2000, 3);

        JobResult result = Project((mixing * basis).As(Form.Sparse), b);

        Assert.Equal((Rank, 53), (result.Report.Rank, result.Report.PrecisionBits));
        Assert.DoesNotContain("gave up", Assert.Single(result.Warnings));
        Problems.AssertClose(Residual(basis, b), Reals(result), result.Report.Error);
    }

    [Fact]
    public void Singular_values_that_fall_steadily_are_given_up_in_doubles()
    {
        var a = Problems.Conditioned(3000, 100, 1e17, 1).Transpose();

        JobResult result = Project(a.As(Form.RowMajor), Problems.Vector(3000, 3));

        Assert.Equal((1, 53), (Math.Round(result.Report.Error), result.Report.PrecisionBits));
        Assert.Contains("gave up", result.Warnings[0]);
    }

    private static JobResult Project(LinearMap a, double[] b) =>
        Jobs.Run(new(JobCommand.Project) { Onto = Subspace.Null }, a.Data, (Role.Vectors, Jobs.Column(b)));

    private static double[] Reals(JobResult result) =>
        [.. Jobs.Columns(result.Result).Cast<System.Numerics.Complex>().Select(entry => entry.Real)];

    private static double[] Residual(Matrix<double> basis, double[] b) =>
        ExactAlgebra.LeastSquares(basis.Transpose().ToArray(), b).Residual;

    private sealed class CountingOperator(Matrix<double> a) : ILinearOperator<double>
    {
        private readonly MatrixOperator<double> _inner = new(a);

        public int AdjointProducts { get; private set; }

        public int Rows => a.RowCount;

        public int Columns => a.ColumnCount;

        public void Apply(ReadOnlySpan<double> x, Span<double> result) => _inner.Apply(x, result);

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
        {
            AdjointProducts++;
            _inner.ApplyAdjoint(y, result);
        }
    }
}

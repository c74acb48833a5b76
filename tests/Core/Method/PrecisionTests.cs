using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Core.Tests;

/// <summary>Multiprecision is taken where it is needed, and only there.</summary>
public class PrecisionTests
{
    private const int Rows = 3000;

    [Theory]
    [InlineData("ill-conditioned", 6)]
    [InlineData("weights over 20 orders", 6)]
    [InlineData("all levels of a category", 5)]
    [InlineData("a rounded total in huge units", 5)]
    [InlineData("a rounded total with weights", 5)]
    [InlineData("a ridge on a dependency", 6)]
    public void Doubles_do_for(string kind, int rank)
    {
        var x = kind == "ill-conditioned" ? Problems.Conditioned(Rows, 6, 1e12, 1) : Problems.Real(Rows, 6, 1);
        if (kind is "all levels of a category" or "a ridge on a dependency")
            x.MapIndexedInplace((i, j, entry) => j > 3 ? entry : j == 3 || i % 3 == j ? 1 : 0);
        if (kind.StartsWith("a rounded total", StringComparison.Ordinal))
        {
            x.SetSubMatrix(0, 0, x.SubMatrix(0, Rows, 0, 2) * 1e18);
            x.SetColumn(2, x.Column(0) + x.Column(1));
        }

        double[] falling = [.. Enumerable.Range(0, Rows).Select(i => Math.Pow(0.1, i % 21))];
        double[] weights = kind.Contains("weights") ? falling : null;
        JobSpec spec = new(JobCommand.Lstsq) { Ridge = kind.Contains("ridge") ? 1e-6 : 0, WantStatistics = true };

        var result = Solve(spec, x.As(Form.RowMajor), weights);

        Assert.Equal((rank, 53), (result.Report.Rank, result.Report.PrecisionBits));
        Assert.InRange(Math.Max(result.Report.Error, result.Statistics.StandardErrorAccuracy), 0, 1e-10);
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads_or_the_storage()
    {
        var x = Problems.Real(Rows, 6, 1);
        JobResult Run(Form form, int threads) =>
            Solve(new(JobCommand.Lstsq) { Options = new() { Threads = threads } }, x.As(form), Stiff());

        var (one, other) = (Run(Form.RowMajor, 1), Run(Form.Sparse, 3));

        Assert.True(one.Report.PrecisionBits > 53);
        Assert.Equal(Jobs.Columns(one.Result).Cast<Complex>(), Jobs.Columns(other.Result).Cast<Complex>());
    }

    [Fact]
    public void An_operator_says_that_weights_have_cost_it_directions()
    {
        var result = Solve(new(JobCommand.Lstsq), Problems.Real(Rows, 6, 1).As(Form.Operator), Stiff());

        Assert.Equal((2, 1), (result.Report.Rank, Math.Round(result.Report.Error)));
        Assert.Equal("the rank is 2, not 6: gave up 4 weak directions that may be real", result.Warnings[0]);
    }

    [Fact]
    public void A_tolerance_of_zero_keeps_all_but_exact_dependencies()
    {
        var hilbert = Matrix<double>.Build.Dense(40, 20, (i, j) => 1.0 / (i + j + 1));
        double[] y = Problems.Vector(40, 1);
        var (expected, _) = ExactAlgebra.LeastSquares(hilbert.ToArray(), y);
        var withCopy = hilbert.Append(hilbert.Column(0).ToColumnMatrix()).Factor(new() { RankTolerance = 0 });

        Assert.Equal(20, withCopy.Rank);
        Problems.AssertClose([expected[0] / 2, .. expected[1..], expected[0] / 2], withCopy.Solve(y), Problems.Epsilon);
    }

    [Fact]
    public void Many_vectors_of_either_field_go_through_at_once()
    {
        var a = Problems.Real(4, 30, 1);
        double[] scale = [.. Enumerable.Range(0, 30).Select(j => j < 2 ? Math.ScaleB(1, 40) : Math.ScaleB(1, -40))];
        var scaled = a.MapIndexed((_, j, entry) => entry * scale[j]).Transpose().ToArray();
        var b = Problems.Complex(30, 3, 2);

        var found = a.AsLinearMap().WithScale(scale).Factor().Project(b, Subspace.Null);

        var parts = b.Real().Append(b.Imaginary()).ToColumnArrays();
        foreach (var (part, projected) in parts.Zip(found.Real().Append(found.Imaginary()).ToColumnArrays()))
            Problems.AssertClose(ExactAlgebra.LeastSquares(scaled, part).Residual, projected, Problems.Epsilon);
    }

    private static double[] Stiff() => [.. Enumerable.Range(0, Rows).Select(i => i < 2 ? 1e40 : 1)];

    private static JobResult Solve(JobSpec spec, LinearMap x, double[] weights) => Jobs.Run(
        spec, x.Data, (Role.Vectors, Jobs.Column(Problems.Vector(Rows, 2))), (Role.Weights, Jobs.Column(weights)));
}

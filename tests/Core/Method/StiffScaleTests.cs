using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>A late step of an interior-point method, on the constraints of Netlib's linear programs.</summary>
public class StiffScaleTests(ITestOutputHelper output)
{
    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("25fv47", 820)]
    [InlineData("afiro", 27)]
    [InlineData("bore3d", 231)]
    [InlineData("brandy", 193)]
    [InlineData("d6cube", 404)]
    [InlineData("degen2", 442)]
    [InlineData("e226", 223)]
    [InlineData("fit1d", 24)]
    [InlineData("fit2d", 25)]
    [InlineData("scorpion", 358)]
    [InlineData("scsd8", 397)]
    [InlineData("share1b", 117)]
    [InlineData("ship12l", 1042)]
    [InlineData("woodw", 1098)]
    public void The_rank_stays_and_the_projection_is_right_with_and_without_an_offset(string name, int rank)
    {
        ScaledSystem system = new(TestData.Find($"lp/lp_{name}.mtx"));
        var a = Matrix<double>.Build.SparseOfIndexed(system.Rows, system.Columns, system.Entries);
        double[] scale = system.StiffScale(new(1));
        double[] b = Problems.Vector(system.Columns, 2);
        double[] c = a.RowSums().ToArray();
        double[][] expected = system.Project(scale, b, new double[system.Rows], c);
        double[] projection = new double[b.Length];
        double[] nearest = new double[b.Length];

        var factorization = a.AsLinearMap().WithScale(scale).Factor();
        double reported = factorization.Project<double>(b, projection).Error;
        double reportedWithOffset = factorization.ProjectAffine<double>(b, c, nearest).Error;

        double error = Problems.Error(expected[0], projection);
        double errorWithOffset = Problems.Error(expected[1], nearest);
        output.WriteLine($"OUT {name}: {error:0e0} ({reported:0e0}), {errorWithOffset:0e0} ({reportedWithOffset:0e0})");
        Assert.Equal((rank, rank), (system.Independent.Count, factorization.Rank));
        Assert.InRange(Math.Max(reported, reportedWithOffset), 0, 1e-10);

        // The expected values are cut off at a double's last bit.
        Assert.InRange(error, 0, reported + Problems.Epsilon);
        Assert.InRange(errorWithOffset, 0, reportedWithOffset + Problems.Epsilon);
    }
}

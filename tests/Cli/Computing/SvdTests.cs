using System.Text.Json;

namespace Plumb.Cli.Tests.Computing;

/// <summary>Every reference matrix, of full rank or not, against LAPACK's SVD.</summary>
public sealed class SvdTests(Xunit.Abstractions.ITestOutputHelper log)
{
    [SkippableTheory]
    [InlineData("lsq/illc1033", 320)]
    [InlineData("lsq/illc1850", 712)]
    [InlineData("lsq/well1033", 320)]
    [InlineData("lsq/well1850", 712)]
    [InlineData("lsq/ash219", 85)]
    [InlineData("lsq/Franz6_id1959_aug", 3016)]
    [InlineData("lsq/young1c", 841)]
    [InlineData("lsq/Maragal_1", 10)]
    [InlineData("lsq/n3c4-b4", 5)]
    [InlineData("lp/lp_afiro", 27)]
    [InlineData("lp/lp_e226", 223)]
    [InlineData("lp/lp_share1b", 117)]
    [InlineData("lp/lp_fit1d", 24)]
    [InlineData("lp/lp_fit2d", 25)]
    [InlineData("lp/lp_scsd8", 397)]
    [InlineData("lp/lp_woodw", 1098)]
    [InlineData("lp/lp_25fv47", 820)]
    [InlineData("lp/lp_bore3d", 231)]
    [InlineData("lp/lp_brandy", 193)]
    [InlineData("lp/lp_d6cube", 404)]
    [InlineData("lp/lp_degen2", 442)]
    [InlineData("lp/lp_scorpion", 358)]
    [InlineData("lp/lp_ship12l", 1042)]
    public void The_rank_the_solution_and_the_projection_are_the_SVDs(string name, int rank)
    {
        using ScratchFolder folder = new();
        string matrix = TestData.Find($"{name}.mtx");
        var svd = Python.Run("svd.py", matrix, folder.Root);
        Assert.Equal(rank, svd.Number("rank"));

        string[] solve = ["lstsq", matrix, folder["b.npy"], "-o", folder["x.npy"], "--report", folder["report.json"]];
        var solved = PlumbCommand.Run(solve).Succeeded();
        string[] project = ["project", matrix, folder["v.npy"], "--onto", "row", "--method", "iterative"];
        PlumbCommand.Run([.. project, "-o", folder["row.npy"]]).Succeeded();

        var report = JsonElement.Parse(File.ReadAllText(folder["report.json"]));
        var distance = Python.Run("svd.py", matrix, folder.Root, folder["x.npy"], folder["row.npy"]);
        log.WriteLine(
            $"OUT {name}: {distance.Number("error"):0.0e0} from the SVD, "
            + $"whose bound is {distance.Number("bound"):0.0e0}; reported {report.Number("error"):0.0e0}");
        Assert.Equal(rank, report.Number("rank"));
        var isDeficient = rank < Math.Min(report.Number("rows"), report.Number("columns"));
        Assert.Equal(isDeficient, solved.Error.Contains("dependent", StringComparison.Ordinal));
        Assert.InRange(report.Number("condition") / svd.Number("condition"), 0.1, 10);
        Assert.InRange(distance.Number("error"), 0, distance.Number("bound"));
    }
}

namespace Plumb.Regression.Tests;

/// <summary>A program is told what is wrong in its own terms, and never of the command's flags.</summary>
public sealed class MessageTests : IDisposable
{
    private const string Line = "x,y|1,2|2,3|3,5";
    private const string AnyFlag = @"(^|\W)--[a-z]";

    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Advice_on_the_model_names_its_options()
    {
        AssertRefused("RegressionOptions.Target is missing; the columns are x, y", Line, new());
        AssertRefused("RegressionOptions.Exclude names the target", Line, new() { Target = "y", Exclude = ["y"] });
        AssertRefused("cannot be among RegressionOptions.Columns", Line, new() { Target = "y", Columns = ["y"] });
        AssertRefused("RegressionOptions.Columns names 'x' twice", Line, new() { Target = "y", Columns = ["x", "X"] });
        AssertRefused("'z' has no values", "x,z,y|1,,2|2,,3", new() { Target = "y", Columns = ["x", "z"] });
        AssertRefused("insist with RegressionOptions.Categorical", "id,y|a,1|b,2|c,4|d,3|e,9", new() { Target = "y" });
    }

    [Theory]
    [InlineData("x,y|1,2|2,3|oops,4|4,4|5,7", "RegressionOptions.Exclude, or give RegressionOptions.Categorical 'x'")]
    [InlineData("x;y|1,234;2|2,345;3", "may have a decimal mark or a thousands separator")]
    [InlineData("1,2|2,3|3,5", "there is no column 'y'")]
    [InlineData("x,y|1,a|2,b", "the target must be numbers")]
    public void A_table_that_cannot_be_used_says_why(string rows, string phrase) =>
        AssertRefused(phrase, rows, new() { Target = "y" });

    [Fact]
    public void Settings_out_of_range_are_refused()
    {
        AssertRefused("the ridge must be", Line, new() { Target = "y", Ridge = -1 });
        AssertRefused("the ridge must be", Line, new() { Target = "y", Ridge = double.NaN });
        AssertRefused("the thread count", Line, new() { Target = "y", Solver = new() { Threads = 0 } });
    }

    [Fact]
    public void Advice_from_the_solver_names_its_options()
    {
        var table = Table("a,b,c,y|0.1,0.2,0.3,1|0.7,0.1,0.8,2|0.3,0.6,0.9,4|0.2,0.2,0.4,3|0.4,0.7,1.1001,9");
        RegressionOptions options = new() { Target = "y", Solver = new() { RankTolerance = 1e-3 } };

        var model = LinearModel.FitFile(table, options);

        Assert.Contains("a FactorOptions.RankTolerance of 0", model.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void An_absent_file_is_named()
    {
        var refusal = Assert.Throws<InvalidInputException>(() => LinearModel.FitFile(_folder["absent.csv"], new()));

        Assert.Contains("absent.csv: no such file", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void What_the_reader_assumed_is_a_warning()
    {
        var model = LinearModel.FitFile(Table(",x,y|0,1,2|1,2,3|2,3,5"), new() { Target = "y" });

        Assert.EndsWith("as an index of row labels", Assert.Single(model.Warnings), StringComparison.Ordinal);
    }

    /// <summary>The reader has too many messages to list, and these files draw out a good many of them.</summary>
    [SkippableFact]
    public void No_awkward_file_brings_up_a_flag()
    {
        var files = Directory.GetFiles(TestData.Find("faults/text"));

        Assert.NotEmpty(files);
        Assert.All(files.SelectMany(Messages), message => Assert.DoesNotMatch(AnyFlag, message));
    }

    public void Dispose() => _folder.Dispose();

    private static IEnumerable<string> Messages(string table)
    {
        try
        {
            return LinearModel.FitFile(table, new() { Target = "y" }).Warnings;
        }
        catch (PlumbException refusal)
        {
            return [refusal.Message];
        }
    }

    private void AssertRefused(string phrase, string rows, RegressionOptions options)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => LinearModel.FitFile(Table(rows), options));

        Assert.Contains(phrase, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch(AnyFlag, refusal.ToString());
    }

    private string Table(string rows) => _folder.Write("table.csv", rows.Replace('|', '\n'));
}

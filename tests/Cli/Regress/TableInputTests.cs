using System.IO.Compression;
using Plumb.Formats;

namespace Plumb.Cli.Tests.Regress;

/// <summary>What regress refuses, and the forms in which it prints.</summary>
public sealed class TableInputTests : IDisposable
{
    private const string Line = "x,y;0,2;1,2;2,4;3,8";

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("height,y;1,2;2,3", "--target y --columns hieght", "'height'")]
    [InlineData("height,y;1,2;2,3", "--target hieght", "'height'")]
    [InlineData("x,y;1,2;2,3", "--quiet", "--target is missing; the columns are x, y")]
    [InlineData("x,y;1,2;2,3;oops,4;4,4;5,7", "--target y", "line 4")]
    [InlineData("x,y;1,a;2,b", "--target y", "the target must be numbers")]
    [InlineData("x,y,w;1,2,1;2,3,-1", "--target y --weights w", "line 3, column 'w': a weight must be 0 or more")]
    [InlineData("x,y,w;1,2,0;2,3,0", "--target y --weights w", "every weight")]
    [InlineData("x,y;1,NA;NA,3", "--target y", "every row has a missing value")]
    [InlineData("x,z,y;1,,2;2,,3", "--target y --columns x,z", "'z' has no values")]
    [InlineData("id,y;a,1;b,2;c,4;d,3;e,9", "--target y", "'id' has 5 different values in 5 rows")]
    [InlineData("x,y;1,2;2,3", "--target y --columns x,y", "'y' is the target")]
    [InlineData("x,y;1,2;2,3", "--target y --columns x,X", "twice")]
    [InlineData("y;2;3", "--target y --no-intercept", "no terms")]
    public void A_model_that_cannot_be_fitted_says_why(string rows, string options, string message) =>
        PlumbCommand.Run(["regress", Table(rows), .. options.Split(' ')]).Failed(2, "table.csv", message);

    [Fact]
    public void A_name_that_a_spreadsheet_would_run_stays_text()
    {
        var table = Table("=1+1,\"@a,\"\"b\"\"\",-c,y;1,0,0,1;0,1,0,2;0,0,1,3;1,1,1,7");

        var fit = PrintedFit.Of(table, "--target", "y", "--no-intercept");

        Assert.Equal(["'=1+1", "\"'@a,\"\"b\"\"\"", "'-c"], fit.Terms);
    }

    [Fact]
    public void A_screen_gets_an_aligned_table()
    {
        string[] arguments = ["regress", Table("x,y;0,0;1,1;1,1;2,4"), "--target", "y"];

        var outcome = PlumbCommand.Run(arguments, variables: null, onScreen: true).Succeeded();

        Assert.Equal(
            """
            term         estimate  std error        t       p
            (intercept)      -0.5     0.6124  -0.8165     0.5
            x                   2        0.5        4  0.0572

            """,
            outcome.Output);
    }

    [Fact]
    public void The_coefficients_take_the_format_of_their_file()
    {
        foreach (var name in new[] { "fit.tsv.gz", "fit.parquet", "fit.npy" })
        {
            var outcome = PlumbCommand.Run("regress", Table(Line), "--target", "y", "-o", _folder[name]).Succeeded();
            Assert.Equal("", outcome.Output);
        }

        using StreamReader text = new(new GZipStream(File.OpenRead(_folder["fit.tsv.gz"]), CompressionMode.Decompress));
        const string Start = "term\testimate\tstd_error\tt_value\tp_value\n(intercept)\t1\t";
        Assert.StartsWith(Start, text.ReadToEnd(), StringComparison.Ordinal);

        TableRequest request = new() { Columns = ["term", "estimate"] };
        var parquet = TableFile.Read(_folder["fit.parquet"], ReadOptions.Default, request);
        Assert.Equal(["(intercept)", "x"], Assert.IsType<CategoricalColumn>(parquet.Find("term")).Levels);
        Assert.Equal([1, 2], Assert.IsType<NumericColumn>(parquet.Find("estimate")).Values.Span().ToArray());
        Assert.Contains("(2, 4)", File.ReadLines(_folder["fit.npy"]).First(), StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private string Table(string rows) => _folder.Write("table.csv", rows.Replace(';', '\n'));
}

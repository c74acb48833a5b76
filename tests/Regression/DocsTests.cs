using System.Text.RegularExpressions;

namespace Plumb.Regression.Tests;

/// <summary>The docs' other programs run against Core's package. This project has none, so its own runs here.</summary>
public sealed class DocsTests
{
    [Fact]
    public void The_program_in_the_docs_prints_what_they_say()
    {
        using StringWriter output = new() { NewLine = "\n" };
        RunProgram(Path.Combine(TestData.RepositoryRoot, "examples/houses.csv"), output);

        var page = File.ReadAllText(Path.Combine(TestData.RepositoryRoot, "docs/regress.md"));
        Assert.Contains($"```text\n{output}```", page, StringComparison.Ordinal);

        var source = File.ReadAllText(Path.Combine(TestData.RepositoryRoot, "tests/Regression/DocsTests.cs"));
        var program = Regex.Match(page, "```cs\nusing Plumb.Regression;\n(.+?)```", RegexOptions.Singleline);
        Assert.True(program.Success);
        var lines = program.Groups[1].Value
            .Replace("\"examples/houses.csv\"", "houses", StringComparison.Ordinal)
            .Replace("Console.", "output.", StringComparison.Ordinal)
            .Split('\n', StringSplitOptions.TrimEntries);
        Assert.All(lines, line => Assert.Contains(line, source, StringComparison.Ordinal));
    }

    private static void RunProgram(string houses, TextWriter output)
    {
        RegressionOptions options = new() { Target = "price", Exclude = ["id"] };
        LinearModel model = LinearModel.FitFile(houses, options);

        Coefficient area = model.Coefficients[1];
        output.WriteLine($"{area.Term}: {area.Estimate:g4} ± {area.StandardError:g3}, p = {area.PValue:g2}");
        output.WriteLine($"R² = {model.RSquared:0.000} on {model.Observations} houses");
    }
}

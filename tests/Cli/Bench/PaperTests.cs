using Plumb.Cli.Bench;

namespace Plumb.Cli.Tests;

public class PaperTests
{
    private static readonly PaperRow Headline =
        PaperRow.All.Single(row => row is { IsDense: false, M: 1000, N: 300_000 });

    [Fact]
    public void The_quick_rows_are_within_three_times_the_published_errors()
    {
        var output = PlumbCommand.Run("bench", "paper", "--quick").Output;
        var lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('\t'))
            .ToArray();
        Assert.Equal(["4", "5", "23", "24"], lines[1..].Select(cells => cells[0]));
        Assert.All(lines[1..], cells => Assert.Equal("yes", cells[Array.IndexOf(lines[0], "within_3x")]));
    }

    [Fact]
    public void So_is_the_first_row_where_the_rounding_of_the_small_solves_shows()
    {
        FactorOptions plain = new() { Sketch = SketchKind.Uniform, Refinements = 0 };
        var figures = new PaperExperiment(PaperRow.All[0], new(), default).Randomized(plain);
        Assert.InRange(figures.Delta, double.Epsilon, 3 * 2.0e-16);
        Assert.InRange(figures.Epsilon, double.Epsilon, 3 * 6.1e-15);
    }

    [Fact]
    public void The_plain_method_matches_the_paper_at_1000_by_300000_and_the_normal_equations_do_not()
    {
        PaperExperiment experiment = new(Headline, new(), default);
        var plain = experiment.Randomized(new() { Sketch = SketchKind.Uniform, Refinements = 0 });
        Assert.InRange(plain.Delta, double.Epsilon, 3 * 7.6e-16);
        Assert.InRange(plain.Epsilon, double.Epsilon, 3 * 3.5e-16);
        Assert.InRange(experiment.NormalEquations().Epsilon, 1000 * plain.Epsilon, double.MaxValue);
    }

    [Fact]
    public void With_the_defaults_the_errors_themselves_are_below_1e_14()
    {
        var refined = new PaperExperiment(Headline, new(), default).Randomized(new());
        Assert.InRange(refined.Delta * Headline.Kappa, double.Epsilon, 1e-14);
        Assert.InRange(refined.Epsilon * Headline.Kappa, 0, 1e-14);
    }
}

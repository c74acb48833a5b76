using System.Globalization;
using System.Text.Json;

namespace Plumb.Cli.Tests.Regress;

/// <summary>What a run of regress printed and reported.</summary>
internal sealed record PrintedFit(
    string[] Terms, double[] Estimates, double[] Errors, double[] T, double[] P, JsonElement Report, string Messages)
{
    public static PrintedFit Of(string table, params string[] options) => Of(PlumbCommand.Run, table, options);

    public static PrintedFit Of(Func<string[], Outcome> run, string table, params string[] options)
    {
        using ScratchFolder folder = new();
        var outcome = run(["regress", table, "--report", folder["report.json"], .. options]).Succeeded();
        var lines = outcome.Output.TrimEnd('\n').Split('\n');
        Assert.Equal("term,estimate,std_error,t_value,p_value", lines[0]);

        // A term may hold commas, so the numbers are counted from the end.
        var rows = lines[1..].Select(line => line.Split(',')).ToList();
        string[] terms = [.. rows.Select(row => string.Join(',', row[..^4]))];
        var report = MatrixText.ReadJson(folder["report.json"]);
        return new(terms, Column(^4), Column(^3), Column(^2), Column(^1), report, outcome.Error);

        double[] Column(Index index) => [.. rows.Select(row => double.Parse(row[index], CultureInfo.InvariantCulture))];
    }

    public static void AssertRelative(double[] expected, double[] actual, double tolerance = 16 * SmallProblem.Epsilon)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(
            expected.Zip(actual),
            pair => Assert.Equal(pair.First, pair.Second, tolerance * Math.Abs(pair.First)));
    }

    public double[] Reported(params string[] names) => [.. names.Select(name => Report.Number(name))];
}

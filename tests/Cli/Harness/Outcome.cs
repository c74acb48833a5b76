using System.Globalization;

namespace Plumb.Cli.Tests;

/// <summary>What a finished command left behind.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    /// <summary>Standard output as real numbers, row by row.</summary>
    public double[] Numbers => Array.ConvertAll(
        Output.Split(['\n', ','], StringSplitOptions.RemoveEmptyEntries),
        cell => double.Parse(cell, CultureInfo.InvariantCulture));

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts the exit code, no result, and an error of one line with each of the phrases.</summary>
    public void Failed(int exitCode, params string[] phrases)
    {
        Assert.True(ExitCode == exitCode, $"exit {ExitCode}, not {exitCode}: {Error}");
        Assert.Equal("", Output);
        var line = Assert.Single(Error.TrimEnd('\n').Split('\n'));
        Assert.StartsWith("plumb: ", line, StringComparison.Ordinal);
        foreach (var phrase in phrases)
            Assert.True(line.Contains(phrase, StringComparison.Ordinal), $"'{phrase}' is not in: {line}");
    }
}

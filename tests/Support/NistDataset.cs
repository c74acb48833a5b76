using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Plumb.Tests;

/// <summary>One of NIST's Statistical Reference Datasets for linear regression, with its certified values.</summary>
internal sealed class NistDataset
{
    public const int CertifiedDigits = 15;

    /// <summary>The description and the certified values fill this many lines of each file.</summary>
    private const int HeaderLines = 60;

    public NistDataset(string name)
    {
        var text = File.ReadAllText(TestData.Find($"nist/{name}.dat"));
        var parameters = Regex.Matches(text, @"(?m)^\s+B(\d+)\s+(\S+)\s+(\S+)");
        HasIntercept = parameters[0].Groups[1].Value == "0";
        Estimates = [.. parameters.Select(match => Number(match.Groups[2].Value))];
        StandardErrors = [.. parameters.Select(match => Number(match.Groups[3].Value))];
        ResidualStandardError = Number(Regex.Match(text, @"Residual\s+Standard Deviation\s+(\S+)").Groups[1].Value);
        RSquared = Number(Regex.Match(text, @"R-Squared\s+(\S+)").Groups[1].Value);

        var rows = text.Split('\n')[HeaderLines..]
            .Select(line => line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries))
            .Where(cells => cells.Length > 0)
            .ToList();
        Target = [.. rows.Select(cells => Number(cells[0]))];
        Predictors = [.. rows.Select(cells => PredictorsOf(cells[1..]))];
    }

    /// <summary>Each dataset, with the digits of its estimates that rounding its data to doubles allows.</summary>
    public static TheoryData<string, double> AttainableDigits => new()
    {
        { "Norris", 13.5 },
        { "Pontius", 13 },
        { "NoInt1", 14.5 },
        { "NoInt2", 14.5 },
        { "Filip", 7 },
        { "Longley", 14 },
        { "Wampler1", 14.5 },
        { "Wampler2", 13 },
        { "Wampler3", 14.5 },
        { "Wampler4", 14.5 },
        { "Wampler5", 14.5 },
    };

    public bool HasIntercept { get; }

    public double[] Estimates { get; }

    public double[] StandardErrors { get; }

    public double ResidualStandardError { get; }

    public double RSquared { get; }

    public double[] Target { get; }

    /// <summary>By rows.</summary>
    public double[][] Predictors { get; }

    /// <summary>The design matrix by rows: the predictors, after a one if there is an intercept.</summary>
    public double[][] Design => HasIntercept ? [.. Predictors.Select(row => row.Prepend(1).ToArray())] : Predictors;

    /// <summary>NIST's log relative error, which is absolute where the certified value is zero.</summary>
    public static double Digits(double certified, double actual)
    {
        var size = certified == 0 ? 1 : Math.Abs(certified);
        return Math.Min(CertifiedDigits, -Math.Log10(Math.Abs(actual - certified) / size));
    }

    /// <summary>Those of the worst entry.</summary>
    public static double Digits(double[] certified, double[] actual)
    {
        Assert.Equal(certified.Length, actual.Length);
        return certified.Zip(actual, Digits).Min();
    }

    /// <summary>A table with the columns y, x1, x2, …</summary>
    public string ToCsv()
    {
        var header = Predictors[0].Select((_, j) => $"x{j + 1}").Prepend("y");
        var lines = Predictors.Zip(Target, (row, y) => string.Join(',', row.Prepend(y)));
        return string.Join('\n', lines.Prepend(string.Join(',', header)));
    }

    /// <summary>A power of a decimal number, computed exactly and rounded once.</summary>
    private static double Power(string x, int k)
    {
        var point = x.IndexOf('.', StringComparison.Ordinal);
        var decimals = point < 0 ? 0 : x.Length - 1 - point;
        var digits = BigInteger.Parse(x.Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);
        return Number($"{BigInteger.Pow(digits, k)}e-{decimals * k}");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A file with one x stands for its powers.</summary>
    private double[] PredictorsOf(string[] cells)
    {
        if (cells.Length > 1)
            return [.. cells.Select(Number)];
        var degree = HasIntercept ? Estimates.Length - 1 : Estimates.Length;
        return [.. Enumerable.Range(1, degree).Select(k => Power(cells[0], k))];
    }
}

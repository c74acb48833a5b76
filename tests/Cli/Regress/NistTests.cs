using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Plumb.Cli.Tests.Regress;

public sealed class NistTests(Xunit.Abstractions.ITestOutputHelper log)
{
    /// <summary>
    /// The digits of the estimates are what rounding the data to doubles allows. Standard errors come from the inverse
    /// of a matrix, and get ε·κ for the design with its columns scaled to one length.
    /// </summary>
    [SkippableTheory]
    [InlineData("Norris", 13.5)]
    [InlineData("Pontius", 13)]
    [InlineData("NoInt1", 14.5)]
    [InlineData("NoInt2", 14.5)]
    [InlineData("Filip", 7)]
    [InlineData("Longley", 14)]
    [InlineData("Wampler1", 14.5)]
    [InlineData("Wampler2", 13)]
    [InlineData("Wampler3", 14.5)]
    [InlineData("Wampler4", 14.5)]
    [InlineData("Wampler5", 14.5)]
    public void A_regression_reaches_its_certified_values(string name, double digits)
    {
        using ScratchFolder folder = new();
        var text = File.ReadAllText(TestData.Find($"nist/{name}.dat"));
        var certified = Regex.Matches(text, @"(?m)^\s+B(\d+)\s+(\S+)\s+(\S+)");
        var intercept = certified[0].Groups[1].Value == "0";
        var rows = Rows(text, certified.Count - (intercept ? 1 : 0));
        var table = folder.Write("table.csv", string.Join('\n', [string.Join(',', rows[0].Select((_, j) => $"c{j}")), .. rows.Select(row => string.Join(',', row))]));

        var fit = Regression.Of(table, ["--target", "c0", .. intercept ? Array.Empty<string>() : ["--no-intercept"]]);

        var estimates = certified.Select((match, j) => Digits(match.Groups[2].Value, fit.Estimates[j])).Min();
        var errors = certified.Select((match, j) => Digits(match.Groups[3].Value, fit.Errors[j])).Min();
        var sigma = Digits(Regex.Match(text, @"Residual\s+Standard Deviation\s+(\S+)").Groups[1].Value, fit.Report.Number("residualStandardError"));
        var rSquared = Number(Regex.Match(text, @"R-Squared\s+(\S+)").Groups[1].Value);
        log.WriteLine($"{name}: digits in estimates {estimates:0.0}, standard errors {errors:0.0}, sigma {sigma:0.0}; R² off by {Math.Abs(rSquared - fit.Report.Number("rSquared")):0.0e0}");
        Assert.InRange(estimates, digits, 15);
        Assert.InRange(errors, Math.Min(digits, -Math.Log10(SmallProblem.Epsilon * ScaledCondition(rows, intercept)) - 0.5), 15);
        Assert.InRange(sigma, digits, 15);
        Assert.Equal(rSquared, fit.Report.Number("rSquared"), 1e-15 + ((1 - rSquared) * Math.Pow(10, -digits)));
    }

    /// <summary>The target, then the predictors. A file with one x stands for its powers, each rounded once.</summary>
    private static double[][] Rows(string text, int predictors) =>
    [
        .. text.Split('\n')[60..].Select(line => line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries)).Where(cells => cells.Length > 0)
            .Select(cells => cells.Length > 2 ? [.. cells.Select(Number)] : (double[])[Number(cells[0]), .. Enumerable.Range(1, predictors).Select(k => Power(cells[1], k))]),
    ];

    private static double Power(string x, int k)
    {
        var decimals = x.Contains('.', StringComparison.Ordinal) ? x.Length - 1 - x.IndexOf('.', StringComparison.Ordinal) : 0;
        return Number($"{BigInteger.Pow(BigInteger.Parse(x.Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture), k)}e-{decimals * k}");
    }

    private static double ScaledCondition(double[][] rows, bool intercept) =>
        MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRows(rows.Select(row => intercept ? row.Skip(1).Prepend(1) : row.Skip(1))).NormalizeColumns(2).ConditionNumber();

    /// <summary>NIST's log relative error, absolute where the certified value is zero. It certifies 15 digits.</summary>
    private static double Digits(string certified, double actual) =>
        Math.Min(15, -Math.Log10(Math.Abs(actual - Number(certified)) / (Number(certified) == 0 ? 1 : Math.Abs(Number(certified)))));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}

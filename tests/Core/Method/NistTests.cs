using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Plumb.Core.Tests;

/// <summary>NIST's Statistical Reference Datasets for linear regression, with the design matrix rounded to doubles.</summary>
public class NistTests(ITestOutputHelper output)
{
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
    public void Every_coefficient_has_its_certified_digits(string name, double digits)
    {
        string[][] lines = [.. File.ReadLines(TestData.Find($"nist/{name}.dat")).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        (int Power, double Value)[] certified = [.. lines[..60].Where(words => words is [['B', >= '0' and <= '9', ..], _, _]).Select(words => ((int)Number(words[0][1..]), Number(words[1])))];
        double[][] data = [.. lines[60..].Where(words => words.Length > 1).Select(words => words.Select(Number).ToArray())];
        var x = Matrix<double>.Build.Dense(data.Length, certified.Length, (i, j) => data[i].Length > 2 && j > 0 ? data[i][j] : Math.Pow(data[i][1], certified[j].Power));
        foreach (var form in new[] { Form.ColumnMajor, Form.Sparse })
        {
            var factorization = x.As(form).Factor();
            double worst = factorization.Solve(data.Select(row => row[0]).ToArray()).Zip(certified, (found, known) => Math.Abs((found - known.Value) / known.Value)).Max();
            output.WriteLine($"OUT {name}: {Math.Min(15, -Math.Log10(worst)):0.0} digits");
            Assert.Equal(certified.Length, factorization.Rank);
            Assert.InRange(worst, 0, Math.Pow(10, -digits));
        }
    }

    private static double Number(string word) => double.Parse(word, CultureInfo.InvariantCulture);
}

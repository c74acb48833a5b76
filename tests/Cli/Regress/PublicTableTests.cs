using System.Text.Json;

namespace Plumb.Cli.Tests.Regress;

[Collection(nameof(EveryBackend))]
public sealed class PublicTableTests(BackendFixture backends, Xunit.Abstractions.ITestOutputHelper log)
{
    [SkippableTheory]
    [InlineData("penguins.csv", "body_mass_g", Backend.Workers)]
    [InlineData("mpg.csv", "mpg", Backend.Threads, "name")]
    [InlineData("diamonds.csv", "price", Backend.Processes)]
    [InlineData("california_housing.csv", "median_house_value", Backend.Threads)]
    [InlineData("winequality-red.csv", "quality", Backend.Threads)]
    [InlineData("heart_scale.libsvm", "label", Backend.Threads)]
    [InlineData("a9a.t.libsvm", "label", Backend.Processes)]
    public void A_public_table_agrees_with_an_independent_fit(
        string name, string target, Backend alsoOn, params string[] excluded)
    {
        var table = TestData.Find($"tables/{name}");
        var expected = Python.Run("regression.py", [table, target, .. excluded]);
        var tolerance = 100 * SmallProblem.Epsilon * expected.Number("condition");
        string[] naming = target == "label" ? [] : ["--target", target];
        string[] options = [.. naming, .. excluded.SelectMany(column => new[] { "--exclude", column })];

        foreach (var backend in new[] { Backend.Threads, alsoOn }.Distinct())
        {
            var fit = PrintedFit.Of(arguments => backends.Run(backend, arguments), table, options);

            AssertSameModel(expected, fit, tolerance);
            AssertSameCoefficients(expected, fit, tolerance, $"{name} on {backend}");
        }
    }

    private static void AssertSameModel(JsonElement expected, PrintedFit fit, double tolerance)
    {
        Assert.Equal(expected.GetProperty("terms").EnumerateArray().Select(term => term.GetString()), fit.Terms);
        foreach (var key in new[] { "rank", "observations", "dropped" })
            Assert.Equal(expected.Number(key), fit.Report.Number(key));
        foreach (var key in new[] { "rSquared", "residualStandardError" })
            PrintedFit.AssertRelative([expected.Number(key)], fit.Reported(key), tolerance);
    }

    private void AssertSameCoefficients(JsonElement expected, PrintedFit fit, double tolerance, string label)
    {
        var estimates = expected.Numbers("estimates");
        var errors = expected.Numbers("errors");
        var sensitivities = expected.Numbers("sensitivities");
        var p = expected.Numbers("p");

        // A feature that is zero in every row has a standard error of zero, which the SVD gives only to rounding.
        var present = Enumerable.Range(0, errors.Length).Where(j => fit.Errors[j] > 0).ToList();
        var absent = Enumerable.Range(0, errors.Length).Except(present);
        Assert.All(absent, j => Assert.InRange(errors[j] + Math.Abs(fit.Estimates[j]), 0, tolerance * errors.Max()));

        var estimateGap = present.Max(j => Math.Abs(estimates[j] - fit.Estimates[j]) / sensitivities[j]);
        var errorGap = present.Max(j => Math.Abs((fit.Errors[j] / errors[j]) - 1));
        log.WriteLine(
            $"{label}: estimates within {SmallProblem.RelativeError(estimates, fit.Estimates):0.0e0}, "
            + $"standard errors within {errorGap:0.0e0}");
        Assert.InRange(Math.Max(estimateGap, errorGap), 0, tolerance);

        foreach (var j in present.Where(j => p[j] > 1e-300))
        {
            // An error in t moves log p by about t times as much.
            var errorInT = tolerance * sensitivities[j] / errors[j];
            Assert.Equal(Math.Log(p[j]), Math.Log(fit.P[j]), (1 + Math.Abs(fit.T[j])) * errorInT);
        }
    }
}

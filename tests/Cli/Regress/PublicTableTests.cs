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
    public void A_public_table_agrees_with_an_independent_fit(string name, string target, Backend alsoOn, params string[] excluded)
    {
        var table = TestData.Find($"tables/{name}");
        var expected = Python.Run("regression.py", [table, target, .. excluded]);
        var tolerance = 100 * SmallProblem.Epsilon * expected.Number("condition");
        string[] options = [.. target == "label" ? Array.Empty<string>() : ["--target", target], .. excluded.SelectMany(column => new[] { "--exclude", column })];

        foreach (var backend in new[] { Backend.Threads, alsoOn }.Distinct())
        {
            var fit = Regression.Of(arguments => backends.Run(backend, arguments), table, options);

            Assert.Equal(expected.GetProperty("terms").EnumerateArray().Select(term => term.GetString()), fit.Terms);
            Assert.All(["rank", "observations", "dropped"], key => Assert.Equal(expected.Number(key), fit.Report.Number(key)));
            Assert.All(["rSquared", "residualStandardError"], key => Regression.AssertRelative([expected.Number(key)], [fit.Report.Number(key)], tolerance));

            // A feature that is zero in every row has a standard error of zero, which the SVD gives only to rounding.
            double[] estimates = expected.Numbers("estimates"), errors = expected.Numbers("errors"), sensitivities = expected.Numbers("sensitivities"), p = expected.Numbers("p");
            var present = Enumerable.Range(0, errors.Length).ToLookup(j => fit.Errors[j] > 0);
            var estimateGap = present[true].Max(j => Math.Abs(estimates[j] - fit.Estimates[j]) / sensitivities[j]);
            var errorGap = present[true].Max(j => Math.Abs((fit.Errors[j] / errors[j]) - 1));
            log.WriteLine($"{name} on {backend}: estimates within {SmallProblem.RelativeError(estimates, fit.Estimates):0.0e0}, standard errors within {errorGap:0.0e0}");
            Assert.InRange(Math.Max(estimateGap, errorGap), 0, tolerance);
            Assert.All(present[false], j => Assert.InRange(errors[j] + Math.Abs(fit.Estimates[j]), 0, tolerance * errors.Max()));

            // An error in t moves log p by about t times as much.
            Assert.All(present[true].Where(j => p[j] > 1e-300), j => Assert.Equal(Math.Log(p[j]), Math.Log(fit.P[j]), tolerance * (1 + Math.Abs(fit.T[j])) * sensitivities[j] / errors[j]));
        }
    }
}

using System.Globalization;

namespace Plumb.Cli.Tests.Regress;

/// <summary>Designs that lose rank or digits in plain precision. The answers come from 250-digit arithmetic.</summary>
[Collection(nameof(EveryBackend))]
public sealed class HardDesignTests(BackendFixture backends)
{
    public static TheoryData<Backend> Backends => BackendFixture.All;

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void A_dependency_up_to_rounding_in_huge_units_leaves_the_fit_whole(Backend backend)
    {
        var fit = Fit(backend, "nanoseconds.csv");

        AssertPrinted("3.08 0.908", [fit.Estimates[1], fit.Report.Number("rSquared")]);
        Assert.Equal(["start", "end", "dur"], Terms(fit, "dependentTerms"));
        Assert.DoesNotContain("gave up", fit.Messages);
    }

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void Tiny_weights_still_decide_what_the_large_one_leaves_open(Backend backend) =>
        AssertPrinted("4.4428045082 0.0259979508", Fit(backend, "tiny-weights.csv", "--weights", "w").Estimates);

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void Standard_errors_under_a_tiny_ridge(Backend backend) =>
        AssertErrors("0.1516478 0.2185478 0.2017105 0.2225582", Fit(backend, "one-hot.csv", "--ridge", "1e-20"));

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void Standard_errors_under_a_ridge_with_a_total(Backend backend) => AssertErrors(
        "0.1877452 0.0000001903844 0.0000001857113 0.0000001185196", Fit(backend, "total.csv", "--ridge", "1"));

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void Standard_errors_of_a_quintic_in_years(Backend backend) =>
        AssertErrors("406662247678", Fit(backend, "quintic-in-years.csv"));

    [SkippableTheory]
    [MemberData(nameof(Backends))]
    public void Nearly_collinear_terms_are_kept_and_named(Backend backend)
    {
        var fit = Fit(backend, "shares.csv");

        AssertPrinted("2 -2 -2 -2", [.. fit.Estimates.Select(estimate => estimate / 1e10)]);
        Assert.Equal(["(intercept)", "a", "b", "c"], Terms(fit, "collinearTerms"));
        Assert.Matches(@"warning: these terms are nearly collinear.*: \(intercept\), a, b, c", fit.Messages);
    }

    /// <summary>To within half of each number's last printed digit.</summary>
    private static void AssertPrinted(string expected, double[] actual)
    {
        foreach (var (index, text) in expected.Split(' ').Index())
        {
            int decimals = text.Contains('.') ? text.Length - text.IndexOf('.') - 1 : 0;
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), actual[index], Math.Pow(10, -decimals) / 2);
        }
    }

    private static void AssertErrors(string expected, PrintedFit fit)
    {
        AssertPrinted(expected, fit.Errors);
        Assert.InRange(fit.Report.Number("standardErrorAccuracy"), SmallProblem.Epsilon, 1e-10);
    }

    private static string[] Terms(PrintedFit fit, string list) =>
        [.. fit.Report.GetProperty(list).EnumerateArray().Select(term => term.GetString())];

    private PrintedFit Fit(Backend backend, string name, params string[] options) => PrintedFit.Of(
        arguments => backends.Run(backend, arguments),
        TestData.Find($"faults/numbers/{name}"),
        ["--target", "y", .. options]);
}

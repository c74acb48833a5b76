using static Plumb.Cli.Tests.Regress.PrintedFit;

namespace Plumb.Cli.Tests.Regress;

/// <summary>Small models whose answers are worked out in fractions.</summary>
[Collection(nameof(EveryBackend))]
public sealed class ModelTests(BackendFixture backends) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Columns_may_be_in_wildly_different_units() =>
        AssertRelative([1, 2e-14], Fit("x,y;1e14,3;2e14,5;3e14,7").Estimates);

    [Fact]
    public void A_row_of_weight_zero_is_no_observation()
    {
        var fit = Fit("x,y,w;0,1,1;1,3,1;2,999,0", "--weights", "w");

        AssertRelative([1, 2], fit.Estimates);
        Assert.Equal([2, 0], fit.Reported("observations", "dropped"));
        Assert.All(fit.Errors, error => Assert.Equal(double.NaN, error));
        Assert.Contains("no standard errors", fit.Messages, StringComparison.Ordinal);
    }

    /// <summary>
    /// X'WX = [4 4; 4 6], and the hat matrix has the trace 1.5.
    /// The residuals give Σ w·r² = 3, against 9 about the mean.
    /// </summary>
    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void A_ridge_spares_the_intercept(Backend backend)
    {
        const string Rows = "x,y,w;0,0,1;1,1,2;NA,7,1;2,4,1";

        var fit = FitOn(backend, Rows, "--weights", "w", "--ridge", "2", "--residual", _folder["r.csv"]);

        AssertRelative([0.5, 1], fit.Estimates);
        AssertRelative([Math.Sqrt(2 * 0.375), Math.Sqrt(2 * 0.125)], fit.Errors);
        AssertRelative([2.0 / 3, 1.5, 1], fit.Reported("rSquared", "degreesOfFreedom", "dropped"));
        SmallProblem.AssertClose(MatrixText.Parse("-0.5\n-0.5\n1.5"), File.ReadAllText(_folder["r.csv"]));
    }

    /// <summary>With one degree of freedom t is Cauchy.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e200, 1e200)]
    [InlineData(1e-200, 1e-200)]
    [InlineData(1e-200, 1)]
    [InlineData(1, 1e250)]
    public void Weighted_statistics_are_right_in_any_units(double xUnit, double yUnit)
    {
        var rows = $"x,y,w;0,0,1;{xUnit},{yUnit},2;{2 * xUnit},{4 * yUnit},1";

        var fit = Fit(rows, "--weights", "w", "--residual", _folder["r.csv"]);

        AssertRelative([-0.5 * yUnit, 2 * yUnit / xUnit], fit.Estimates);
        AssertRelative([Math.Sqrt(0.75) * yUnit, Math.Sqrt(0.5) * yUnit / xUnit], fit.Errors);
        AssertRelative([2.0 / 3, 2 / Math.PI * Math.Atan(1 / Math.Sqrt(8))], fit.P, 1e-13);
        AssertRelative([8.0 / 9, 7.0 / 9], fit.Reported("rSquared", "adjustedRSquared"));
        AssertRelative([yUnit], fit.Reported("residualStandardError"));
        var residuals = new Outcome(0, File.ReadAllText(_folder["r.csv"]), "").Numbers;
        AssertRelative([0.5 * yUnit, -0.5 * yUnit, 0.5 * yUnit], residuals);
    }

    [Fact]
    public void A_target_far_from_zero_keeps_its_R_squared()
    {
        var fit = Fit("x,y;0,1000000000000000;1,1000000000000001;2,1000000000000004");

        AssertRelative([12.0 / 13], fit.Reported("rSquared"));
    }

    [Fact]
    public void Levels_are_sorted_ordinally_and_those_of_dropped_rows_are_gone()
    {
        var fit = Fit("g,y;b,5;B,1;a,2;A,NA;b,7;,9;B,3;a,8");

        Assert.Equal(["(intercept)", "g=a", "g=b"], fit.Terms);
        AssertRelative([2, 3, 4], fit.Estimates);
        Assert.Contains("6 observations, 2 dropped", fit.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void Columns_are_chosen_in_any_letter_case_and_only_theirs_are_missing_values_that_count()
    {
        const string Rows = "note,Store,Price,Y;,2,1,3;1,2,2,5;oops,10,1,13;2,10,3,17";

        var fit = Fit(Rows, "--columns", "price, STORE", "--categorical", "store");

        Assert.Equal(["(intercept)", "Price", "Store=2"], fit.Terms);
        AssertRelative([11, 2, -10], fit.Estimates);
    }

    [Fact]
    public void Dependent_columns_get_the_least_norm_and_a_warning_with_their_names()
    {
        var fit = Fit("metres,other,doubled,y;1,0,2,6;2,1,4,14;3,0,6,16;4,2,8,27;0,0,0,1", "--quiet");

        AssertRelative([1, 1, 3, 2], fit.Estimates);
        Assert.Contains(": metres, doubled\n", fit.Messages, StringComparison.Ordinal);
        var reported = fit.Report.GetProperty("dependentTerms").EnumerateArray().Select(term => term.GetString());
        Assert.Equal(["metres", "doubled"], reported);
    }

    [Fact]
    public void More_terms_than_rows_get_the_least_norm() => AssertRelative([1, 2, 2], Fit("a,b,y;2,2,9").Estimates);

    /// <summary>
    /// Level g holds g ± 1 and g ± 2, so its term is g with the standard error σ·√(1/4 + 1/4), where σ² = 10/3.
    /// </summary>
    [Theory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void Hundreds_of_levels_give_their_means(Backend backend)
    {
        const int Levels = 300;
        int[] noises = [-2, -1, 1, 2];
        var rows = noises.SelectMany(noise => Enumerable.Range(0, Levels).Select(g => $"g{g:000},{1000 + g + noise}"));

        var fit = FitOn(backend, $"group,y;{string.Join(';', rows)}");

        double[] estimates = [1000, .. Enumerable.Range(1, Levels - 1).Select(g => (double)g)];
        double[] errors = [Math.Sqrt(10.0 / 12), .. Enumerable.Repeat(Math.Sqrt(10.0 / 6), Levels - 1)];
        Assert.InRange(SmallProblem.RelativeError(estimates, fit.Estimates), 0, 4 * SmallProblem.Epsilon);
        AssertRelative(errors, fit.Errors, 10 * Levels * SmallProblem.Epsilon);
    }

    public void Dispose() => _folder.Dispose();

    private string Table(string rows) => _folder.Write("table.csv", rows.Replace(';', '\n'));

    private PrintedFit FitOn(Backend backend, string rows, params string[] options) =>
        Of(arguments => backends.Run(backend, arguments), Table(rows), ["--target", "y", .. options]);

    private PrintedFit Fit(string rows, params string[] options) => Of(Table(rows), ["--target", "y", .. options]);
}

namespace Plumb.Regression.Tests;

/// <summary>The public face, on tables whose answers are certified or worked out in fractions.</summary>
public sealed class FitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <summary>The docs promise 12 digits of the standard errors, where the data allow so many.</summary>
    [SkippableTheory]
    [MemberData(nameof(NistDataset.AttainableDigits), MemberType = typeof(NistDataset))]
    public void A_reference_regression_reaches_its_certified_values(string name, double digits)
    {
        NistDataset nist = new(name);

        var model = Fit(nist.ToCsv(), new() { Target = "y", Intercept = nist.HasIntercept });

        Assert.InRange(NistDataset.Digits(nist.Estimates, Each(model, term => term.Estimate)), digits, 15);
        var errors = Each(model, term => term.StandardError);
        Assert.InRange(NistDataset.Digits(nist.StandardErrors, errors), Math.Min(12, digits), 15);
        Assert.InRange(NistDataset.Digits(nist.ResidualStandardError, model.ResidualStandardError), digits, 15);
        Assert.Equal(nist.RSquared, model.RSquared, 1e-15 + ((1 - nist.RSquared) * Math.Pow(10, -digits)));
        Assert.Equal(nist.Target.Length - nist.Estimates.Length, model.DegreesOfFreedom);
    }

    /// <summary>With one degree of freedom t is Cauchy.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-200, 1e100)]
    public void A_weighted_line_has_all_its_statistics_in_any_units(double xUnit, double yUnit)
    {
        var rows = $"x,y,w;0,0,1;{xUnit},{yUnit},2;NA,0,1;{2 * xUnit},{4 * yUnit},1;0,0,0";

        var model = Fit(rows, new() { Target = "y", Weights = "w" });

        var slopeUnit = yUnit / xUnit;
        Assert.Equal(["(intercept)", "x"], Each(model, term => term.Term));
        AssertClose([-0.5 * yUnit, 2 * slopeUnit], Each(model, term => term.Estimate));
        AssertClose([Math.Sqrt(0.75) * yUnit, Math.Sqrt(0.5) * slopeUnit], Each(model, term => term.StandardError));
        AssertClose([-1 / Math.Sqrt(3), Math.Sqrt(8)], Each(model, term => term.TValue));
        AssertClose([2.0 / 3, 2 / Math.PI * Math.Atan(1 / Math.Sqrt(8))], Each(model, term => term.PValue));
        AssertClose([8.0 / 9, 7.0 / 9, yUnit], [model.RSquared, model.AdjustedRSquared, model.ResidualStandardError]);
        Assert.Equal((3, 1, 1), (model.Observations, model.DroppedRows, model.DegreesOfFreedom));
        Assert.Empty(model.Warnings);
    }

    /// <summary>X'WX = [4 4; 4 6], and the hat matrix has the trace 1.5.</summary>
    [Fact]
    public void A_ridge_spares_the_intercept()
    {
        var model = Fit("x,y,w;0,0,1;1,1,2;2,4,1", new() { Target = "y", Weights = "w", Ridge = 2 });

        AssertClose([0.5, 1], Each(model, term => term.Estimate));
        AssertClose([1.5], [model.DegreesOfFreedom]);
    }

    [Fact]
    public void Columns_are_chosen_left_out_and_made_categories_by_name()
    {
        const string Rows = "note,Store,Price,Y;,2,1,3;1,2,2,5;oops,10,1,13;2,10,3,17";

        var chosen = Fit(Rows, new() { Target = "y", Columns = ["price", "STORE"], Categorical = ["store"] });
        var rest = Fit(Rows, new() { Target = "y", Exclude = ["note"], Categorical = ["store"] });

        Assert.Equal(["(intercept)", "Price", "Store=2"], Each(chosen, term => term.Term));
        AssertClose([11, 2, -10], Each(chosen, term => term.Estimate));
        AssertClose([11, -10, 2], Each(rest, term => term.Estimate));
    }

    [Fact]
    public void A_LIBSVM_file_needs_no_target()
    {
        var table = _folder.Write("table.libsvm", "3 1:1\n4 2:1\n6 1:1 2:1\n5 1:2\n");

        AssertClose([1, 2, 3], Each(LinearModel.FitFile(table, new()), term => term.Estimate));
    }

    [Fact]
    public void Dependent_terms_get_the_least_norm_and_are_named()
    {
        var model = Fit("metres,other,doubled,y;1,0,2,6;2,1,4,14;3,0,6,16;4,2,8,27;0,0,0,1", new() { Target = "y" });

        AssertClose([1, 1, 3, 2], Each(model, term => term.Estimate));
        Assert.Equal(["metres", "doubled"], model.DependentTerms);
        Assert.Contains(model.Warnings, warning => warning.EndsWith(": metres, doubled", StringComparison.Ordinal));
    }

    [Fact]
    public void With_no_degree_of_freedom_only_the_estimates_are_known()
    {
        var model = Fit("x,y;0,1;1,3", new() { Target = "y" });

        var slope = model.Coefficients[1];
        AssertClose([2], [slope.Estimate]);
        Assert.All(
            [slope.StandardError, slope.TValue, slope.PValue, model.ResidualStandardError, model.AdjustedRSquared],
            unknown => Assert.Equal(double.NaN, unknown));
        Assert.Contains("no standard errors", Assert.Single(model.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_cancelled_fit_throws()
    {
        var table = _folder.Write("table.csv", "x,y\n0,1\n1,3\n");

        Assert.ThrowsAny<OperationCanceledException>(
            () => LinearModel.FitFile(table, new() { Target = "y" }, new CancellationToken(canceled: true)));
    }

    public void Dispose() => _folder.Dispose();

    private static T[] Each<T>(LinearModel model, Func<Coefficient, T> field) => [.. model.Coefficients.Select(field)];

    private static void AssertClose(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-13 * Math.Abs(pair.First)));
    }

    private LinearModel Fit(string rows, RegressionOptions options) =>
        LinearModel.FitFile(_folder.Write("table.csv", rows.Replace(';', '\n')), options);
}

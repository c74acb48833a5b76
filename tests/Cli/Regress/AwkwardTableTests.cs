using System.Globalization;

namespace Plumb.Cli.Tests.Regress;

/// <summary>Tables as people have them. The expected estimates come with the files.</summary>
[Collection(nameof(EveryBackend))]
public sealed class AwkwardTableTests(BackendFixture backends) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [SkippableTheory]
    [InlineData("delimiter-ends-rows.csv", "--target y --columns x", "1.04000 1.98000", null)]
    [InlineData("mostly-missing.csv", "--target life", "107.127 -0.85722", "':' in the column 'gini'")]
    [InlineData("multi-select.csv", "--target y --categorical picks", "2.35714", null)]
    [InlineData("codes-like-exponents.csv", "--target y", "2.35714", null)]
    [InlineData("rows-start-with-hash.csv", "--target y --columns x", "1.90571", "2 rows from line 2 on as data")]
    [InlineData("null-marker-level.csv", "--target y", "62.50000 8.50000", "'#NULL!'")]
    [InlineData("three-header-rows.csv", "--target Q3", "7.23325 -0.037487 -0.645786", "lines 2 to 3")]
    [InlineData("footer.csv", "--target y", "1.30000 1.85000", "line 7")]
    [InlineData("footer.csv", "--target y --skip-footer 1", "1.30000 1.85000", null)]
    [InlineData("stata-missing.csv", "--target y", "58.05000 2.90000", "'.a'")]
    [InlineData("level-named-na.csv", "--target y --missing ", "2.17778", null)]
    public void The_last_estimates_are_right(string file, string options, string estimates, string? warning)
    {
        var fit = PrintedFit.Of(Case(file), ["--quiet", .. options.Split(' ')]);

        AssertLastEstimates(estimates, fit);
        if (warning is null)
            Assert.Equal("", fit.Messages);
        else
            Assert.Contains(warning, fit.Messages);
    }

    [SkippableTheory]
    [InlineData("multi-select.csv", "'1,2' in the column 'picks'", "--categorical 'picks'")]
    [InlineData("level-named-na.csv", "'NA' in the column 'region'", "--missing ''")]
    public void A_doubtful_reading_is_told_with_the_option_that_settles_it(string file, string what, string option)
    {
        var warnings = PrintedFit.Of(Case(file), "--target", "y").Report.GetProperty("warnings").EnumerateArray();

        var warning = Assert.Single(warnings).GetString();
        Assert.Contains(what, warning);
        Assert.Contains(option, warning);
    }

    [SkippableTheory]
    [InlineData("n.d.")]
    [InlineData("suppressed")]
    public void Another_word_for_a_missing_value_is_named_and_can_be_declared(string word)
    {
        var text = File.ReadAllText(Case("mostly-missing.csv")).Replace(":", word, StringComparison.Ordinal);
        var table = _folder.Write("table.csv", text);

        PlumbCommand.Run("regress", table, "--target", "life").Failed(2, "'gini'", $"--missing '{word}'");
        AssertLastEstimates("107.127 -0.85722", PrintedFit.Of(table, "--target", "life", "--missing", word));
    }

    [SkippableFact]
    public void A_row_that_was_cut_short_is_refused_above_notes_too()
    {
        var text = File.ReadAllText(Case("footer.csv")).Replace("4,8.5", "4", StringComparison.Ordinal);

        PlumbCommand.Run("regress", _folder.Write("cut.csv", text), "--target", "y").Failed(2, "line 5", "truncated");
    }

    [SkippableTheory]
    [MemberData(nameof(BackendFixture.All), MemberType = typeof(BackendFixture))]
    public void A_preamble_is_skipped_in_the_matrix_alone(Backend backend)
    {
        var outcome = backends.Run(
            backend, "lstsq", Case("preamble.mat"), Case("preamble-rhs.txt"), "--skip-lines", "matrix=5");

        Sums.AssertClose([1, 2], outcome.Succeeded().Numbers);
    }

    public void Dispose() => _folder.Dispose();

    private static string Case(string file) => TestData.Find($"faults/text/{file}");

    private static void AssertLastEstimates(string estimates, PrintedFit fit)
    {
        var expected = estimates.Split(' ');
        foreach (var (text, estimate) in expected.Zip(fit.Estimates[^expected.Length..]))
        {
            var decimals = text.Length - text.IndexOf('.', StringComparison.Ordinal) - 1;
            var halfOfLastDigit = 0.5 * Math.Pow(10, -decimals);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), estimate, halfOfLastDigit);
        }
    }
}

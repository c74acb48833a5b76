namespace Plumb.Cli.Tests.Regress;

/// <summary>Parquet as other tools write it. Most of the files hold the table of xy.parquet in another form.</summary>
public sealed class ForeignParquetTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [SkippableFact]
    public void Run_length_encoded_booleans_keep_their_values()
    {
        var fit = Fit("booleans-rle.parquet");
        Assert.Equal(4.9998, fit.Estimates[Array.IndexOf(fit.Terms, "treated")], 5e-5);
        Assert.Equal(Fit("booleans-plain.parquet").Estimates, fit.Estimates);
    }

    [SkippableFact]
    public void Hadoop_s_LZ4_is_decompressed() =>
        PrintedFit.AssertRelative([1, 2], Fit("hadoop-lz4.parquet").Estimates);

    [SkippableTheory]
    [InlineData("hive")]
    [InlineData("hive/*/*.parquet")]
    public void A_Hive_folder_s_key_is_a_term(string pattern)
    {
        var fit = Fit(pattern);
        Assert.Equal(["(intercept)", "x", "site=b"], fit.Terms);
        Assert.Equal(-5, fit.Estimates[2], 0.01);
    }

    [SkippableTheory]
    [InlineData("wide-decimals.parquet")]
    [InlineData("empty-part")]
    [InlineData("index-level.parquet")]
    [InlineData("list-column.parquet", "--exclude", "features")]
    public void The_table_is_that_of_the_plain_file(string name, params string[] options) =>
        PrintedFit.AssertRelative(Fit("xy.parquet").Estimates, Fit(name, options).Estimates);

    [SkippableTheory]
    [InlineData("empty-part")]
    [InlineData("index-level.parquet")]
    [InlineData("list-column.parquet", "--drop-columns", "features")]
    public void The_matrix_is_that_of_the_plain_file(string name, params string[] options) =>
        Assert.Equal(Leverage(PathOf("xy.parquet")), Leverage(PathOf(name), options));

    [SkippableFact]
    public void Swapped_columns_are_joined_by_name()
    {
        File.Copy(PathOf("xy.parquet"), _folder["a.parquet"]);
        File.Copy(PathOf("xy.parquet"), _folder["b.parquet"]);
        var scores = Leverage(PathOf("swapped-columns"));
        Assert.Equal(400, scores.Length);
        Assert.Equal(Leverage(_folder.Root), scores);
    }

    [SkippableFact]
    public void Delta_encoded_dates_are_categories_and_the_user_is_told()
    {
        var fit = Fit("delta-dates.parquet");
        Assert.Equal(["(intercept)", "x", "day=2020-01-02", "day=2020-01-03", "day=2020-01-04"], fit.Terms);
        Assert.Contains("'day' holds dates", fit.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void One_flipped_bit_in_a_page_with_a_checksum_is_refused()
    {
        // The first page holds the first column, and starts after the signature and a header of under 40 bytes.
        const string Sample = "tests/Formats/Fixtures/checksums.parquet";
        var bytes = File.ReadAllBytes(Path.Combine(TestData.RepositoryRoot, Sample));
        File.WriteAllBytes(_folder["a.parquet"], bytes);
        PrintedFit.AssertRelative([1, 2], PrintedFit.Of(_folder["a.parquet"], "--target", "y").Estimates);

        bytes[100] ^= 1;
        File.WriteAllBytes(_folder["a.parquet"], bytes);
        PlumbCommand.Run("regress", _folder["a.parquet"], "--target", "y").Failed(2, "a.parquet", "'x'", "checksum");
    }

    public void Dispose() => _folder.Dispose();

    private static string PathOf(string name) => TestData.Find($"faults/parquet/{name}");

    private static PrintedFit Fit(string name, params string[] options) =>
        PrintedFit.Of(PathOf(name), ["--target", "y", .. options]);

    private static double[] Leverage(string path, params string[] options) =>
        PlumbCommand.Run(["leverage", path, .. options]).Succeeded().Numbers;
}

namespace Plumb.Cli.Tests;

/// <summary>Inputs of many files on a cluster.</summary>
[Collection(nameof(OneService))]
public sealed class ShardUploadTests(ServiceFixture service) : IDisposable
{
    private const int MostFiles = 10_000;

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_Hive_folder_keeps_its_keys_and_names(bool isShared)
    {
        // b = x + 2·y + 3·k
        var root = isShared ? service.Data["hive"] : _folder["hive"];
        Put($"{root}/k=1/città=a b/part.csv", "x,y\n1,0\n0,1\n");
        Put($"{root}/k=2/città=c/part.csv", "");
        Put($"{root}/k=3/città=c/part.csv", "y,x\n5,1\n2,7\n");
        var b = _folder.Write("b.csv", "4\n5\n20\n20\n");

        var outcome = service.Run("lstsq", isShared ? "data:hive" : root, b).Succeeded();

        Sums.AssertClose([1, 2, 3], outcome.Numbers);
        Assert.Contains("added 'k'", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("left out 'città'", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Small_and_large_parts_stay_in_the_order_sent()
    {
        var ones = string.Concat(Enumerable.Repeat("1\n", 3000));
        var job = service.Api.Submit(
            """{"command": "leverage"}""",
            ("matrix", "a.csv", "20\n"),
            ("matrix", "b.csv", ones),
            ("matrix", "c.csv", "40\n"));

        // The leverage of one column is a² / Σa².
        var scores = service.Api.Get(service.Api.Await(job).Text("result")).Numbers;
        double[] squares = [400, .. Enumerable.Repeat(1.0, 3000), 1600];
        var tolerance = squares.Length * SmallProblem.Epsilon;
        Assert.Equal(squares.Select(square => square / 5000), scores, (a, b) => Math.Abs(a - b) <= tolerance);
    }

    [Fact]
    public void A_part_whose_partition_is_no_key_and_value_is_refused()
    {
        StringContent part = new("x\n1\n") { Headers = { { "Plumb-Partition", "2024" } } };
        MultipartFormDataContent form = new()
        {
            { new StringContent("""{"command": "leverage"}"""), "job" },
            { part, "matrix", "a.csv" },
        };
        service.Api.Send(HttpMethod.Post, "/v1/jobs", form).Refused(400, "a.csv", "year=2024/site=a");
    }

    [Fact]
    public void A_job_with_too_many_files_is_refused_and_leaves_nothing()
    {
        var before = Directory.GetFiles(service.Cluster.Folder["coordinator/files"]);
        var files = Enumerable.Repeat(("matrix", "a.csv", "1,2\n"), MostFiles + 1).ToArray();
        service.Api.Offer("""{"command": "leverage"}""", files).Refused(413, "at most 10000 files");
        Assert.Empty(Directory.GetFiles(service.Cluster.Folder["coordinator/files"]).Except(before));
    }

    public void Dispose() => _folder.Dispose();

    private static void Put(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllText(path, text);
    }
}

namespace Plumb.Cli.Tests;

/// <summary>
/// Fixtures/readers-0 is the state of a coordinator with readers of edition 0, and must never be made anew. Each of
/// its matrices is the transpose of <see cref="Sums.Matrix"/>, but those readers saw that only in @same and @edited.
/// They took the shards of @swapped by place, a row of @hash for a comment, and no column from the folders of @hive.
/// </summary>
public sealed class ReaderEditionTests : IDisposable
{
    // Both ask for leverages, and were cut off by kill -9 once their matrix had three rows on record.
    private const string JobOnUpload = "a86a24434195";
    private const string JobOnName = "ec69a130909f";

    private static readonly string Fixture =
        Path.Combine(TestData.RepositoryRoot, "tests/Cli/Remote/Fixtures/readers-0");

    private static readonly DateTime Written = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly string[] Misread = ["hash", "hive", "swapped"];

    private readonly ScratchFolder _state = new();
    private readonly ScratchFolder _data = new();

    public ReaderEditionTests()
    {
        Directory.CreateDirectory(_state["files"]);
        foreach (var file in Directory.GetFiles(Fixture, "*", SearchOption.AllDirectories))
            File.Copy(file, _state[Path.GetRelativePath(Fixture, file)]);
        Share("h/k=0/p.csv", "a\n1\n1\n", Written);
        Share("h/k=1/p.csv", "a\n0\n0\n", Written);
        Share("edited.csv", "a,b\n1,0\n1,0\n0,1\n0,2\n", Written.AddDays(1));
    }

    [Fact]
    public void What_other_readers_stored_is_factored_again_once_and_only_if_it_reads_otherwise()
    {
        string firstLog = RunCluster();
        Assert.All(Misread, name => Assert.Contains($"matrix {name} was read and factored again, as 4 x 2", firstLog));
        Assert.Contains("matrix same was stored by another release, and reads as it did", firstLog);

        string secondLog = RunCluster();
        Assert.DoesNotContain("factored again", secondLog);
        Assert.DoesNotContain("another release", secondLog);
    }

    public void Dispose()
    {
        _state.Dispose();
        _data.Dispose();
    }

    private void Share(string name, string text, DateTime written)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_data[name]));
        File.WriteAllText(_data[name], text);
        File.SetLastWriteTimeUtc(_data[name], written);
    }

    /// <summary>Checks every answer, and returns the coordinator's log.</summary>
    private string RunCluster()
    {
        string url = $"http://127.0.0.1:{FreePort.Take()}", listen = $"127.0.0.1:{FreePort.Take()}";
        using var coordinator = PlumbProcess.Start(
            "coordinator",
            "--http", new Uri(url).Authority,
            "--listen", listen,
            "--state-dir", _state.Root,
            "--data-root", _data.Root,
            "--worker-wait", "180",
            "--log", "text");
        using var node = PlumbProcess.Start("node", "--join", listen, "--data-root", _data.Root);
        using Api api = new(url);
        coordinator.WaitForText("listening");

        foreach (var name in Misread.Append("same"))
            Sums.AssertClose([2, 7], api.Post($"/v1/matrices/{name}/lstsq", Sums.Vector).Numbers);
        foreach (var job in (string[])[JobOnUpload, JobOnName])
        {
            double[] leverages = PlumbCommand.Run("fetch", job, "--cluster", url).Succeeded().Numbers;
            Assert.Equal([0.5, 0.5, 0.5, 0.5], leverages.Select(leverage => Math.Round(leverage, 12)));
        }

        api.Post("/v1/matrices/edited/lstsq", Sums.Vector).Refused(400, "edited.csv", "has changed");
        coordinator.Signal("TERM");
        return coordinator.WaitForExit().Error;
    }
}

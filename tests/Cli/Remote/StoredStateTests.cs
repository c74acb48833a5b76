using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>
/// Fixtures/state-v1 is a state directory of version 1, and must never be made anew. It holds
/// <see cref="Sums.Matrix"/> as @sums, @bad-source and @bad-factor, two finished projections of
/// <see cref="Sums.Vector"/>, and two that were cut off by kill -9.
/// </summary>
public sealed class StoredStateTests : IDisposable
{
    private static readonly string Fixture = Path.Combine(TestData.RepositoryRoot, "tests/Cli/Remote/Fixtures");
    private static readonly JsonElement Names = MatrixText.ReadJson(Path.Combine(Fixture, "state-v1.json"));

    private readonly ScratchFolder _state = new();

    public StoredStateTests()
    {
        var source = Path.Combine(Fixture, "state-v1");
        Directory.CreateDirectory(_state["files"]);
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
            File.Copy(file, _state[Path.GetRelativePath(source, file)]);
    }

    [Fact]
    public void State_of_version_1_opens_and_each_damaged_file_fails_only_what_needs_it()
    {
        foreach (var name in (string[])["sourceFile", "factorFile", "resultFile", "uploadFile"])
            FlipBit(_state[$"files/{Names.Text(name)}"], ^2);
        string url = $"http://127.0.0.1:{FreePort.Take()}", listen = $"127.0.0.1:{FreePort.Take()}";
        using var coordinator = PlumbProcess.Start(
            "coordinator",
            "--http", new Uri(url).Authority,
            "--listen", listen,
            "--state-dir", _state.Root,
            "--worker-wait", "180",
            "--keep-hours", "1000000"); // The fixture's finished jobs grow older each day.
        using var node = PlumbProcess.Start("node", "--join", listen, "--state-dir", _state["node"]);
        using Api api = new(url);
        Outcome Fetch(string job) => PlumbCommand.Run("fetch", Names.Text(job), "--cluster", url);
        coordinator.WaitForText("listening");

        Sums.AssertClose(Sums.NullPart, Fetch("finishedJob").Succeeded().Numbers);
        Sums.AssertClose(Sums.RowPart, Fetch("unfinishedJob").Succeeded().Numbers);
        Sums.AssertClose(Sums.NullPart, api.Post("/v1/matrices/sums/project", Sums.Vector).Numbers);

        Fetch("jobWithResultFile").Failed(3, Names.Text("resultFile"), "is damaged", "run the job again");
        Fetch("jobWithUploadFile").Failed(3, Names.Text("uploadFile"), "is damaged", "send b.csv again");
        api.Post("/v1/matrices/bad-source/project", Sums.Vector).Refused(500, Names.Text("sourceFile"), "is damaged");
        api.Post("/v1/matrices/bad-factor/project", Sums.Vector)
            .Refused(500, Names.Text("factorFile"), "load @bad-factor again");
        Assert.Contains("is damaged", PlumbCommand.Run("status", "--cluster", url).Succeeded().Output);
        api.Put("/v1/matrices/bad-factor", Sums.Matrix).Expect(200);
        Sums.AssertClose(Sums.NullPart, api.Post("/v1/matrices/bad-factor/project", Sums.Vector).Numbers);
    }

    [Fact]
    public void A_damaged_database_stops_the_start_and_deletes_nothing()
    {
        var files = Directory.GetFiles(_state["files"]);
        var bytes = File.ReadAllBytes(_state["state.db"]);
        FlipBit(_state["state.db"], bytes.AsSpan().IndexOf("\"name\":\"sums\",\"id\""u8) + 9);
        PlumbProcess.Run("coordinator", "--http", "127.0.0.1:0", "--listen", "127.0.0.1:0", "--state-dir", _state.Root)
            .Failed(3, "state.db is damaged");
        Assert.Equal(files, Directory.GetFiles(_state["files"]));
    }

    public void Dispose() => _state.Dispose();

    private static void FlipBit(string path, Index place)
    {
        var bytes = File.ReadAllBytes(path);
        bytes[place] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}

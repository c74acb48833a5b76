using System.Text.Json;

namespace Plumb.Cli.Tests;

[Collection(nameof(OneService))]
public sealed class JobTests(ServiceFixture service) : IDisposable
{
    private readonly Api _api = service.Api;
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void A_job_on_uploads_has_a_report_a_result_and_a_residual_until_it_is_deleted()
    {
        var job = _api.Submit(
            """{"command": "lstsq", "transpose": true, "residual": true, "note": {"run": 7}}""",
            ("matrix", "A.csv", Sums.Matrix),
            ("vectors", "b.csv", Sums.VectorCsv));
        var view = _api.Await(job);
        Assert.Equal((2, 7), (view.GetProperty("report").Number("rank"), view.GetProperty("note").Number("run")));
        Sums.AssertClose([2, 7], _api.Get(view.Text("result")).Numbers);
        Sums.AssertClose(Sums.NullPart, _api.Get(view.Text("residual")).Numbers);

        _api.Delete(job).Refused(409, "done");
        _api.Delete($"{job}/result").Expect(204);
        _api.Get(job).Refused(404, "no job");
    }

    [Theory]
    [InlineData("""{"command": "lstsq", "matrix": "@sums", "rigde": 1}""", "'rigde'")]
    [InlineData("""{"command": "invert", "matrix": "@sums"}""", "'command'")]
    [InlineData("""{"matrix": "@sums"}""", "\"command\"")]
    [InlineData("""{"command": "lstsq", "matrix": "@sums"}""", "needs vectors")]
    [InlineData("""{"command": "leverage"}""", "no matrix")]
    [InlineData("""{"command": "lstsq", "matrix": "@sums", "vectors": "@sums"}""", "only the matrix")]
    [InlineData("""{"command": "leverage", "matrix": "operator:unknown"}""", "unknown")]
    [InlineData("""{"command": "leverage", "matrix": "absent.npy"}""", "absent.npy")]
    [InlineData("""{"command": "leverage", "matrix": "@sums", "output": "scores.csv"}""", ".npy")]
    [InlineData("""{"command": "factor", "matrix": "@sums", "name": "again"}""", "has a name")]
    [InlineData("not json", "JSON")]
    public void A_job_that_cannot_run_is_not_accepted(string job, string phrase) =>
        _api.Offer(job).Refused(400, phrase);

    [Fact]
    public void A_form_that_is_cut_short_is_refused_and_leaves_nothing()
    {
        var before = Directory.GetFiles(service.Cluster.Folder["coordinator/files"]);
        StringContent body = new("--x\r\nContent-Disposition: form-data; name=matrix\r\n\r\n1,2\n3,");
        body.Headers.ContentType = new("multipart/form-data") { Parameters = { new("boundary", "x") } };
        _api.Send(HttpMethod.Post, "/v1/jobs", body).Refused(400, "not a whole");
        Assert.Empty(Directory.GetFiles(service.Cluster.Folder["coordinator/files"]).Except(before));
    }

    [Fact]
    public void Nodes_read_shards_and_write_the_result_under_the_data_root()
    {
        const int Copies = 1000;
        string Repeat(string lines) => string.Concat(Enumerable.Repeat(lines, Copies));
        Directory.CreateDirectory(service.Data["shards"]);
        service.Data.Write("shards/part2.csv", Repeat("1,0\n1,0\n"));
        service.Data.Write("shards/part10.csv", Repeat("0,1\n0,1\n"));
        service.Data.Write("y.csv", Repeat("1\n3\n") + Repeat("5\n9\n"));
        double Streamed()
        {
            var traffic = _api.Get("/v1/cluster").Json.GetProperty("traffic");
            return traffic.Number("matrixBytes") + traffic.Number("vectorBytes");
        }

        var before = Streamed();

        var solved = service.Run("lstsq", "data:shards", "data:y.csv", "--residual", "data:r.npy").Succeeded();
        Sums.AssertClose([2, 7], solved.Numbers);
        static double Residual(int row) => Sums.NullPart[(row < 2 * Copies ? 0 : 2) + (row % 2)];
        double[] residual = [.. Enumerable.Range(0, 4 * Copies).Select(Residual)];
        Sums.AssertClose(residual, MatrixText.LastDoubles(File.ReadAllBytes(service.Data["r.npy"]), residual.Length));
        Assert.InRange(Streamed() - before, 0, 8 * residual.Length / 4);
        Assert.Empty(Directory.GetFiles(service.Data.Root, "*.part"));
        service.Run("lstsq", "data:shards", "data:r.npy", "-o", "data:r.npy").Failed(2, "is an input");
    }

    [Fact]
    public void No_path_leaves_the_data_root()
    {
        var outside = _folder.Write("A.csv", Sums.Matrix);
        Directory.CreateSymbolicLink(service.Data["door"], _folder.Root);
        Directory.CreateDirectory(service.Data["links"]);
        File.CreateSymbolicLink(service.Data["links/part1.csv"], outside);
        var relative = Path.GetRelativePath(service.Data.Root, outside);
        foreach (var path in (string[])[outside, relative, "door/A.csv", "links", "links/*.csv"])
            service.Run("leverage", $"data:{path}").Failed(2, "data root");
        service.Run("leverage", "@sums", "-o", "data:door/scores.npy").Failed(2, "data root");
        service.Run("leverage", "@sums", "--factor", "data:door/A.csv").Failed(2, "data root");
        Assert.Equal([outside], Directory.GetFiles(_folder.Root));
    }

    [Fact]
    public void A_long_job_holds_up_no_small_request_and_can_be_cancelled()
    {
        string running = _api.Submit(Sums.EndlessJob), queued = _api.Submit(Sums.EndlessJob);
        try
        {
            _api.Await(running, "sketch", member: "phase");
            Sums.AssertClose(Sums.NullPart, _api.Post("/v1/matrices/sums/project", Sums.Vector).Numbers);
            string a = _folder.Write("A.csv", Sums.Matrix), b = _folder.Write("b.csv", Sums.VectorCsv);
            Sums.AssertClose(Sums.NullPart, service.Run("project", a, b).Succeeded().Numbers);
            _api.Get($"{queued}/result").Refused(409, "still queued");
            var listing = service.Run("jobs").Succeeded().Output;
            Assert.Matches($"{Path.GetFileName(running)} +factor +operator:paper.* running .* sketch", listing);
        }
        finally
        {
            service.Run("cancel", Path.GetFileName(queued)).Succeeded();
            _api.Delete(running);
        }

        _api.Await(running, "cancelled");
        service.Run("fetch", Path.GetFileName(queued)).Failed(130, "was cancelled");
    }

    [Fact]
    public void Ctrl_c_cancels_the_job_and_leaves_the_output_as_it_was()
    {
        var matrix = JsonElement.Parse(Sums.EndlessJob).Text("matrix") + "&seed=2";
        var output = _folder.Write("old.factor", "old");
        using var command = PlumbProcess.Start("factor", matrix, "-o", output, "--cluster", service.Cluster.Url);
        Wait.Until(() => _api.IsSketching(matrix) || command.HasExited, () => command.Error);
        var route = $"/v1/jobs/{_api.NewestJob().Text("id")}";

        // A test run in the background passes on an ignored SIGINT, and the command treats both signals alike.
        command.Signal("TERM");
        command.WaitForExit().Failed(130, "cancelled");
        _api.Await(route, "cancelled");
        Assert.Equal("old", File.ReadAllText(output));
    }

    [Fact]
    public void A_named_matrix_serves_every_command_and_a_detached_job_outlives_its_name()
    {
        string a = _folder.Write("A.csv", Sums.Matrix), b = _folder.Write("b.csv", Sums.VectorCsv);
        Assert.Contains("@kept: 2×4, rank 2", service.Run("load", "kept", a, "--seed", "5").Succeeded().Error);
        Assert.Matches("@kept +2×4 +real dense +2 ", service.Run("status").Succeeded().Output);
        var status = JsonElement.Parse(service.Run("status", "--json").Succeeded().Output);
        Assert.Equal(2, status.GetProperty("nodes").GetArrayLength());
        Sums.AssertClose([0.5, 0.5, 0.5, 0.5], service.Run("leverage", "@kept").Succeeded().Numbers);
        var scale = _folder.Write("d.csv", "1\n0\n1\n1\n");
        Sums.AssertClose([0, 3, -2, 2], service.Run("project", "@kept", b, "--scale", scale).Succeeded().Numbers);
        service.Run("factor", "@kept", "-o", _folder["A.factor"]).Succeeded();
        var local = PlumbCommand.Run("project", a, b, "--factor", _folder["A.factor"]).Succeeded();
        Sums.AssertClose(Sums.NullPart, local.Numbers);

        var detached = service.Run("lstsq", "@kept", b, "--transpose", "--detach", "--residual", _folder["r.csv"]);
        var id = detached.Succeeded().Output.Trim();
        service.Run("drop", "@kept").Succeeded();
        var fetched = service.Run("fetch", id, "--residual", _folder["r.csv"], "--report", _folder["report.json"]);
        Sums.AssertClose([2, 7], fetched.Succeeded().Numbers);
        Sums.AssertClose(Sums.NullPart, new Outcome(0, File.ReadAllText(_folder["r.csv"]), "").Numbers);
        Assert.Equal(5, MatrixText.ReadJson(_folder["report.json"]).Number("seed"));
        service.Run("project", "@kept", b).Failed(2, "no matrix @kept");
        service.Run("fetch", "0123").Failed(2, "no job 0123");
    }

    [Fact]
    public void An_error_names_the_users_own_shard()
    {
        _folder.Write("part1.csv", "1,2\n3,4\n5,6\n");
        var bad = _folder.Write("part2 \"ü\".csv", "1,2\n3,x\n5,6\n");
        service.Run("leverage", _folder.Root).Failed(2, bad, "line 2");
    }

    [Fact]
    public void Loopback_is_not_reached_through_a_proxy()
    {
        var nobody = $"http://127.0.0.1:{FreePort.Take()}";
        Dictionary<string, string> proxy = new() { ["http_proxy"] = nobody, ["no_proxy"] = "", ["NO_PROXY"] = "" };
        using PlumbProcess status = new(PlumbProcess.Executable, ["status", "--cluster", service.Cluster.Url], proxy);
        Assert.Contains("@sums", status.WaitForExit().Succeeded().Output);
    }

    public void Dispose() => _folder.Dispose();
}

using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>Coordinators without nodes, which is all that their refusals need.</summary>
public sealed class GuardedCoordinatorTests : IDisposable
{
    private const string Token = "correct-horse";

    private readonly ScratchFolder _folder = new();
    private readonly string _address = $"127.0.0.1:{FreePort.Take()}";

    [Fact]
    public void Data_needs_the_token_a_known_host_and_the_same_origin_and_limits_are_kept()
    {
        using var coordinator = Start("--max-body", "4KiB", "--max-queue", "1", "--allow-host", "head.example");
        using Api stranger = new($"http://{_address}"), member = new($"http://{_address}", Token);
        foreach (var path in stranger.Get("/openapi/v1.json").Expect(200).Json.GetProperty("paths").EnumerateObject().Where(path => path.Name != "/healthz"))
        {
            foreach (var operation in path.Value.EnumerateObject())
                stranger.Send(new(operation.Name.ToUpperInvariant()), path.Name.Replace('{', 'a').Replace('}', 'a'), null).Refused(401, "PLUMB_TOKEN");
        }

        stranger.Get("/healthz").Expect(200);
        stranger.Get("/").Expect(200);
        member.Get("/v1/cluster", ("Host", "head.example")).Expect(200);
        member.Get("/v1/cluster", ("Host", "other.example")).Refused(403, "--allow-host");
        member.Post("/v1/jobs", Sums.EndlessJob, ("Origin", "http://other.example")).Refused(403, "origin");
        Run("http", "wrong", null, "status").Failed(3, "token");

        Run("http", Token, null, "load", "big", _folder.Write("big.csv", new string('1', 3_000_000))).Failed(2, "at most 4 KiB");
        member.Send(HttpMethod.Put, "/v1/matrices/big", new StringContent(new('1', 5000)), ("Transfer-Encoding", "chunked")).Refused(413, "--max-body");
        member.Offer("""{"command": "leverage", "matrix": "A.npy"}""").Refused(400, "no --data-root");
        member.Submit(Sums.EndlessJob);
        member.Offer(Sums.EndlessJob).Refused(429, "queue is full");

        coordinator.Signal("TERM");
        var log = coordinator.WaitForExit().Succeeded().Error;
        Assert.DoesNotContain(Token, log);
        Assert.Equal("stopping", JsonElement.Parse(log.TrimEnd().Split('\n')[^1]).Text("Message"));
    }

    [Fact]
    public void With_certificates_it_speaks_only_tls_and_the_client_trusts_only_their_authority()
    {
        PlumbCommand.Run("certs", _folder["ours"]).Succeeded();
        PlumbCommand.Run("certs", _folder["theirs"]).Succeeded();
        using var coordinator = Start("--tls", _folder["ours"], "--worker-wait", "0.2");

        Assert.Contains("no nodes", Run("https", Token, _folder["ours/ca.crt"], "status").Succeeded().Output);
        Run("https", Token, _folder["ours/ca.crt"], "leverage", _folder.Write("A.csv", Sums.Matrix)).Failed(3, "node");
        Run("https", Token, _folder["theirs/ca.crt"], "status").Failed(3, "PLUMB_CA");
        Run("http", Token, null, "status").Failed(3, "cannot reach");
        PlumbProcess.Run("coordinator", "--http", _address, "--listen", "127.0.0.1:0", "--state-dir", _folder["second"]).Failed(3, _address, "--http");
    }

    [Fact]
    public async Task A_job_that_a_new_coordinator_does_not_know_is_the_clusters_failure()
    {
        using var first = Start();
        var waiting = Task.Factory.StartNew(() => Run("http", Token, null, "leverage", _folder.Write("A.csv", Sums.Matrix)), TaskCreationOptions.LongRunning);
        using (Api api = new($"http://{_address}", Token))
            Wait.Until(() => api.Get("/metrics").Text.Contains("route=\"POST /v1/jobs\",code=\"202\"", StringComparison.Ordinal), () => first.Error);
        first.Kill();
        Directory.Delete(_folder["state"], recursive: true);
        using var second = Start();
        (await waiting).Failed(3, "came back without job");
    }

    [Fact]
    public void An_empty_token_is_not_taken_for_none() =>
        PlumbCommand.Run(["coordinator", "--http", _address], new Dictionary<string, string> { ["PLUMB_TOKEN"] = "" }).Failed(2, "PLUMB_TOKEN is empty");

    public void Dispose() => _folder.Dispose();

    private PlumbProcess Start(params string[] arguments)
    {
        PlumbProcess coordinator = new(
            PlumbProcess.Executable,
            ["coordinator", "--http", _address, "--listen", "127.0.0.1:0", "--state-dir", _folder["state"], .. arguments],
            new Dictionary<string, string> { ["PLUMB_TOKEN"] = Token });
        coordinator.WaitForText("listening");
        return coordinator;
    }

    private Outcome Run(string scheme, string token, string authority, params string[] arguments) =>
        PlumbCommand.Run([.. arguments, "--cluster", $"{scheme}://{_address}"], new Dictionary<string, string> { ["PLUMB_TOKEN"] = token, ["PLUMB_CA"] = authority });
}

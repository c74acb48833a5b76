using System.Text.Json;
using Plumb.Client;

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
        foreach (var (method, path) in stranger.Operations().Where(operation => operation.Path != "/healthz"))
        {
            var reply = stranger.Send(new(method), path.Replace('{', 'a').Replace('}', 'a'), null).Expect(401);
            if (method != "HEAD")
                reply.Refused(401, "PLUMB_TOKEN");
        }

        stranger.Get("/healthz").Expect(200);
        stranger.Get("/").Expect(200);
        member.Get("/v1/cluster", ("Host", "head.example")).Expect(200);
        member.Get("/v1/cluster", ("Host", "other.example")).Refused(403, "--allow-host");
        member.Send(HttpMethod.Head, "/v1/cluster", null, ("Host", "other.example")).Expect(403);
        member.Post("/v1/jobs", Sums.EndlessJob, ("Origin", "http://other.example")).Refused(403, "origin");
        Run("http", "wrong", null, "status").Failed(3, "token");

        var big = _folder.Write("big.csv", new string('1', 3_000_000));
        Run("http", Token, null, "load", "big", big).Failed(2, "at most 4 KiB");
        StringContent chunked = new(new('1', 5000));
        member.Send(HttpMethod.Put, "/v1/matrices/big", chunked, ("Transfer-Encoding", "chunked"))
            .Refused(413, "--max-body");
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
        using var coordinator = StartWithCertificates();
        var matrix = _folder.Write("A.csv", Sums.Matrix);

        Assert.Contains("no nodes", Run("https", Token, _folder["ours/ca.crt"], "status").Succeeded().Output);
        Run("https", Token, _folder["ours/ca.crt"], "leverage", matrix).Failed(3, "node");
        Run("https", Token, _folder["theirs/ca.crt"], "status").Failed(3, "PLUMB_CA");
        Run("http", Token, null, "status").Failed(3, "cannot reach");
        PlumbProcess.Run("coordinator", "--http", _address, "--listen", "127.0.0.1:0", "--state-dir", _folder["second"])
            .Failed(3, _address, "--http");
    }

    [Fact]
    public async Task A_program_gives_the_token_and_the_authority_and_hears_of_no_flag_or_variable()
    {
        using var coordinator = StartWithCertificates();
        var url = $"https://{_address}";
        Task<ClusterClient> Connect(string address, string token, string authority) =>
            ClusterClient.ConnectAsync(address, new() { Token = token, AuthorityPath = _folder[authority] });

        using var client = await Connect(url, Token, "ours");

        await Fails<ClusterException>("no worker node", client.LoadAsync("A", _folder.Write("A.csv", Sums.Matrix)));
        await Fails<ClusterException>("ClusterClientOptions.Token", Connect(url, null, "ours/ca.crt"));
        await Fails<ClusterException>("ClusterClientOptions.Token", Connect(url, "wrong", "ours"));
        await Fails<ClusterException>("ClusterClientOptions.AuthorityPath", Connect(url, Token, "theirs"));
        await Fails<ClusterException>("cannot reach", Connect(_address, Token, "ours"));
        await Fails<ClusterException>("cannot reach", Connect($"127.0.0.1:{FreePort.Take()}", Token, "ours"));
        await Fails<InvalidInputException>("ClusterClientOptions.AuthorityPath", Connect(url, Token, "absent"));
        await Fails<InvalidInputException>("ClusterClientOptions.Token", Connect(url, "two words", "ours"));
        await Fails<InvalidInputException>("takes a URL", Connect($"ftp://{_address}", Token, "ours"));
    }

    [Fact]
    public async Task A_program_that_cancels_a_load_cancels_its_job()
    {
        using var coordinator = Start("--worker-wait", "180");
        using Api api = new($"http://{_address}", Token);
        using var client = await ClusterClient.ConnectAsync(_address, new() { Token = Token });
        using CancellationTokenSource cancellation = new();
        var loading = client.LoadAsync("A", _folder.Write("A.csv", Sums.Matrix), null, null, cancellation.Token);

        // Once it asks after its job, the client has the id.
        const string Asked = "route=\"GET /v1/jobs/{id}\"";
        Wait.Until(() => api.Get("/metrics").Text.Contains(Asked, StringComparison.Ordinal), () => coordinator.Error);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => loading);
        api.Await($"/v1/jobs/{api.NewestJob().Text("id")}", "cancelled");
    }

    [Fact]
    public async Task A_job_that_a_new_coordinator_does_not_know_is_the_clusters_failure()
    {
        const string Accepted = "route=\"POST /v1/jobs\",code=\"202\"";
        using var first = Start();
        var waiting = Task.Factory.StartNew(
            () => Run("http", Token, null, "leverage", _folder.Write("A.csv", Sums.Matrix)),
            TaskCreationOptions.LongRunning);
        using (Api api = new($"http://{_address}", Token))
            Wait.Until(() => api.Get("/metrics").Text.Contains(Accepted, StringComparison.Ordinal), () => first.Error);
        first.Kill();
        Directory.Delete(_folder["state"], recursive: true);
        using var second = Start();
        (await waiting).Failed(3, "came back without job");
    }

    [Fact]
    public void An_empty_token_is_not_taken_for_none()
    {
        Dictionary<string, string> variables = new() { ["PLUMB_TOKEN"] = "" };
        PlumbCommand.Run(["coordinator", "--http", _address], variables).Failed(2, "PLUMB_TOKEN is empty");
    }

    public void Dispose() => _folder.Dispose();

    private static async Task Fails<TException>(string phrase, Task call)
        where TException : Exception
    {
        var error = await Assert.ThrowsAsync<TException>(() => call);
        Assert.Contains(phrase, error.Message);
        Assert.DoesNotMatch("(^| )--|PLUMB_|plumb ", error.Message);
    }

    private PlumbProcess Start(params string[] arguments)
    {
        string[] places = ["--http", _address, "--listen", "127.0.0.1:0", "--state-dir", _folder["state"]];
        Dictionary<string, string> variables = new() { ["PLUMB_TOKEN"] = Token };
        PlumbProcess coordinator = new(PlumbProcess.Executable, ["coordinator", .. places, .. arguments], variables);
        coordinator.WaitForText("listening");
        return coordinator;
    }

    /// <summary>It has the certificates in the folder "ours". Those in "theirs" are another cluster's.</summary>
    private PlumbProcess StartWithCertificates()
    {
        PlumbCommand.Run("certs", _folder["ours"]).Succeeded();
        PlumbCommand.Run("certs", _folder["theirs"]).Succeeded();
        return Start("--tls", _folder["ours"], "--worker-wait", "0.2");
    }

    private Outcome Run(string scheme, string token, string authority, params string[] arguments)
    {
        Dictionary<string, string> variables = new() { ["PLUMB_TOKEN"] = token, ["PLUMB_CA"] = authority };
        return PlumbCommand.Run([.. arguments, "--cluster", $"{scheme}://{_address}"], variables);
    }
}

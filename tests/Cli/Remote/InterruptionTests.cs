using System.Net;
using System.Text;
using Plumb.Client;

namespace Plumb.Cli.Tests;

/// <summary>Cancellations and broken connections at the worst moments.</summary>
[Collection(nameof(OneService))]
public sealed class InterruptionTests(ServiceFixture service)
{
    private const string Accepted = "202 Accepted", Download = "application/x-npy";
    private const string SmallJob = """{"command": "leverage", "matrix": "@sums"}""";

    private readonly Api _api = service.Api;

    [Theory]
    [InlineData("factor MATRIX --detach")]
    [InlineData("factor MATRIX -o /dev/null")]
    [InlineData("load endless MATRIX")]
    public async Task Ctrl_c_while_the_acceptance_is_on_its_way_cancels_the_job(string command)
    {
        using Relay relay = new(service.Cluster.Url, Accepted, hangsUp: false);
        using CancellationTokenSource interrupt = new();
        string[] arguments = [.. command.Replace("MATRIX", Sums.EndlessMatrix).Split(' '), "--cluster", relay.Url];
        var running = Task.Factory.StartNew(
            () => PlumbCommand.Run(arguments, variables: null, cancellation: interrupt.Token),
            TaskCreationOptions.LongRunning);
        await relay.Spoiled;
        var job = $"/v1/jobs/{_api.NewestJob().Text("id")}";

        await interrupt.CancelAsync();

        (await running).Failed(130, "cancelled");
        AssertCancelled(job);
    }

    [Fact]
    public async Task A_job_whose_acceptance_is_lost_does_not_run_on_unseen()
    {
        using Relay relay = new(service.Cluster.Url, Accepted, hangsUp: true);
        using var client = await ClusterClient.ConnectAsync(relay.Url);

        await Assert.ThrowsAsync<ClusterException>(
            () => client.SubmitAsync(new(ClusterCommand.Factor, Sums.EndlessMatrix)));

        AssertCancelled($"/v1/jobs/{_api.NewestJob().Text("id")}");
    }

    [Fact]
    public async Task A_job_that_is_cancelled_while_it_arrives_is_never_accepted()
    {
        const string Id = "00000000000a";
        SocketsHttpHandler handler = new() { UseProxy = false, Expect100ContinueTimeout = Wait.Patience };
        using HttpClient http = new(handler);
        HeldBody body = new(SmallJob);
        using HttpRequestMessage request = new(HttpMethod.Post, $"{service.Cluster.Url}/v1/jobs") { Content = body };
        request.Headers.Add("Plumb-Job-Id", Id);
        request.Headers.ExpectContinue = true;
        var answer = http.SendAsync(request);
        await body.Wanted.Task.WaitAsync(Wait.Patience);

        _api.Post("/v1/jobs", SmallJob, ("Plumb-Job-Id", Id)).Refused(409, "already");
        _api.Delete($"/v1/jobs/{Id}").Refused(404, "no job");
        body.Released.SetResult();

        Assert.Equal(HttpStatusCode.Conflict, (await answer).StatusCode);
        _api.Get($"/v1/jobs/{Id}").Refused(404, "no job");
    }

    [Fact]
    public void A_chosen_id_must_be_well_formed_and_new()
    {
        const string Id = "00000000000b";
        Assert.Equal(Id, _api.Post("/v1/jobs", SmallJob, ("Plumb-Job-Id", Id)).Expect(202).Json.Text("id"));
        _api.Await($"/v1/jobs/{Id}");

        _api.Post("/v1/jobs", SmallJob, ("Plumb-Job-Id", Id)).Refused(409, "already");
        _api.Post("/v1/jobs", SmallJob, ("Plumb-Job-Id", "my job")).Refused(400, "12 digits");
    }

    [Fact]
    public async Task A_download_that_breaks_is_made_again()
    {
        using Relay relay = new(service.Cluster.Url, Download, hangsUp: true);
        using var client = await ClusterClient.ConnectAsync(relay.Url);
        var result = await client.RunAsync(new(ClusterCommand.Leverage, "@sums"));

        Sums.AssertClose([0.5, 0.5, 0.5, 0.5], await result.ReadAsync<double>());
        await relay.Spoiled;
    }

    [Fact]
    public async Task After_an_outage_a_full_disk_here_is_not_taken_for_a_lost_job()
    {
        using Relay relay = new(service.Cluster.Url, "application/octet-stream", hangsUp: true);
        using var client = await ClusterClient.ConnectAsync(relay.Url);
        var result = await client.RunAsync(new(ClusterCommand.Factor, "@sums"));

        var error = await Assert.ThrowsAsync<InvalidInputException>(() => result.SaveAsync("/dev/full"));

        Assert.Contains("cannot be saved on this machine", error.Message);
        await relay.Spoiled;
    }

    [Fact]
    public async Task A_file_that_fails_in_mid_upload_is_not_taken_for_an_outage()
    {
        using var client = await ClusterClient.ConnectAsync(service.Cluster.Url);
        var matrix = ClusterInput.FromStream("A.csv", () => new FailingFile());

        var error = await Assert.ThrowsAsync<InvalidInputException>(() => client.LoadAsync("unread", matrix));

        Assert.Equal("A.csv: cannot be read: Input/output error", error.Message);
    }

    private void AssertCancelled(string job)
    {
        var state = _api.Get($"{job}?wait=60").Json.Text("state");

        // Otherwise a failure here would hold up every later test.
        _api.Delete(job);
        Assert.Equal("cancelled", state);
    }

    private sealed class FailingFile : MemoryStream
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
            throw new IOException("Input/output error");
    }

    /// <summary>A body that is sent only when the test says so, after the server has asked for it.</summary>
    private sealed class HeldBody(string text) : HttpContent
    {
        public TaskCompletionSource Wanted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext context)
        {
            Wanted.SetResult();
            await Released.Task;
            await stream.WriteAsync(Encoding.ASCII.GetBytes(text));
        }

        protected override bool TryComputeLength(out long length)
        {
            length = text.Length;
            return true;
        }
    }
}

using System.Numerics;
using Plumb.Client;
using Plumb.Formats;

namespace Plumb.Cli.Tests;

/// <summary>Jobs through Plumb.Client, as a program would use them.</summary>
[Collection(nameof(OneService))]
public sealed class ClientJobTests(ServiceFixture service) : IAsyncLifetime, IDisposable
{
    private readonly ScratchFolder _folder = new();
    private ClusterClient _client;

    private static ClusterInput Vector => Numbers(1, 3, 5, 9);

    public async Task InitializeAsync() => _client = await ClusterClient.ConnectAsync(service.Cluster.Url);

    [Fact]
    public async Task A_job_on_files_is_found_again_by_another_client_and_gives_its_results_until_it_is_deleted()
    {
        var submitted = await _client.SubmitAsync(new(ClusterCommand.Lstsq, _folder.Write("A.csv", Sums.Matrix))
        {
            Vectors = _folder.Write("b.csv", Sums.VectorCsv),
            Transpose = true,
            Residual = true,
            Options = new() { Seed = 7 },
        });
        using var other = await ClusterClient.ConnectAsync(service.Cluster.Url);

        var job = await other.GetJobAsync(submitted.Id);
        var result = await job.WaitAsync();

        Assert.Equal((submitted.Id, 2, 4, 2), (result.JobId, result.Rows, result.Columns, result.Rank));
        Assert.Equal(7, result.Report.Number("seed"));
        Assert.InRange(result.Info.Error, 0, 10 * SmallProblem.Epsilon);
        Sums.AssertClose([2, 7], await result.ReadAsync<double>());
        Sums.AssertClose(Sums.NullPart, await result.ReadResidualAsync<double>());
        await result.SaveAsync(_folder["x.npy"]);
        await result.SaveResidualAsync(_folder["r.npy"]);
        Sums.AssertClose([2, 7], MatrixText.LastDoubles(File.ReadAllBytes(_folder["x.npy"]), 2));
        Sums.AssertClose(Sums.NullPart, MatrixText.LastDoubles(File.ReadAllBytes(_folder["r.npy"]), 4));

        Assert.False(await job.CancelAsync());
        await job.DeleteAsync();
        await Refused("no job", () => _client.GetJobAsync(job.Id));
    }

    [Fact]
    public async Task Each_setting_reaches_the_cluster()
    {
        await Gives(Sums.RowPart, new(ClusterCommand.Project, "@sums") { Vectors = Vector, Onto = Subspace.Row });
        await Gives([0, 2, 0, 4], new(ClusterCommand.Project, "@sums") { Vectors = Vector, Offset = Numbers(2, 4) });
        await Gives(
            [0, 3, -2, 2], new(ClusterCommand.Project, "@sums") { Vectors = Vector, Scale = Numbers(1, 0, 1, 1) });

        // Each unknown is Σ wᵢ·bᵢ / (Σ wᵢ + ridge) over its two equations.
        await Gives([1, 3.5], new(ClusterCommand.Lstsq, "@sums")
        {
            Vectors = Vector,
            Transpose = true,
            Weights = Numbers(3, 1, 1, 1),
            Ridge = 2,
        });
    }

    [Fact]
    public async Task A_matrix_may_be_in_memory_and_several_vectors_come_back_one_after_another()
    {
        var i = Complex.ImaginaryOne;
        var a = ClusterInput.FromMemory<double>(new double[] { 1, 0, 1, 0, 0, 1, 0, 1 }, columns: 4);
        var c = ClusterInput.FromMemory<Complex>(new[] { 4, 14, 2 * i, 4 }, columns: 2);

        var result = await _client.RunAsync(new(ClusterCommand.Lstsq, a) { Vectors = c });

        var x = await result.ReadAsync<Complex>();
        Sums.AssertClose([2, 2, 7, 7, 0, 0, 2, 2], [.. x.Select(entry => entry.Real)]);
        Sums.AssertClose([0, 0, 0, 0, 1, 1, 0, 0], [.. x.Select(entry => entry.Imaginary)]);
        await Refused("is complex", () => result.ReadAsync<double>());
    }

    [Fact]
    public async Task The_leverage_of_an_operator_adds_up_to_its_rank_and_may_be_read_as_complex()
    {
        var result = await _client.RunAsync(
            new(ClusterCommand.Leverage, "operator:paper?rows=5&columns=1000&condition=10"));

        var scores = await result.ReadAsync<Complex>();

        Assert.Equal(1000, scores.Length);
        Assert.Equal(5, scores.Sum(score => score.Real), tolerance: 1000 * SmallProblem.Epsilon);
    }

    [Fact]
    public async Task A_saved_factor_serves_another_job_on_its_own_matrix_alone()
    {
        var a = _folder.Write("A.csv", Sums.Matrix);
        var factored = await _client.RunAsync(new(ClusterCommand.Factor, a));
        var path = _folder["A.factor"];

        await factored.SaveAsync(path);

        await Gives(Sums.NullPart, new(ClusterCommand.Project, a) { Vectors = Vector, Factor = path });
        var other = _folder.Write("B.csv", "1,2,0,0\n0,0,1,1\n");
        await Refused("A.factor", () => _client.RunAsync(new(ClusterCommand.Leverage, other) { Factor = path }));
        await Refused("SaveAsync", () => factored.ReadAsync<double>());
    }

    [Fact]
    public async Task Inputs_and_outputs_may_lie_under_the_data_root()
    {
        service.Data.Write("client-A.csv", Sums.Matrix);

        var result = await _client.RunAsync(new(ClusterCommand.Lstsq, "data:client-A.csv")
        {
            Vectors = Vector,
            Transpose = true,
            Output = "data:client-x.npy",
            ResidualOutput = "data:client-r.npy",
        });

        Sums.AssertClose([2, 7], MatrixText.LastDoubles(File.ReadAllBytes(service.Data["client-x.npy"]), 2));
        Sums.AssertClose(Sums.NullPart, MatrixText.LastDoubles(File.ReadAllBytes(service.Data["client-r.npy"]), 4));
        await Refused("wrote its result to data:client-x.npy", () => result.ReadAsync<double>());
    }

    [Fact]
    public async Task Each_input_is_read_with_its_own_options()
    {
        var a = ClusterInput.From(
            _folder.Write("A.csv", "7;7;7;7;7\n1,0;1;5;0;0\n0;0;5;1;1\n"),
            new() { Delimiter = ";", DecimalMark = ",", Header = true, DropColumns = ["3"] });
        var b = ClusterInput.From(_folder.Write("b.csv", Sums.VectorCsv + "18\n"), new() { SkipFooter = 1 });

        await Gives(Sums.NullPart, new(ClusterCommand.Project, a) { Vectors = b });
    }

    [Fact]
    public void Every_reading_option_of_the_command_is_offered_and_passed_on()
    {
        string[] withoutFlag = ["Default", "Inputs", "Threads", "HoldsVectors", "DisplayName", "OnNote"];
        foreach (var inner in typeof(ReadOptions).GetProperties().ExceptBy(withoutFlag, property => property.Name))
        {
            object[] samples = [true, 3, "text", (string[])["a"]];
            var sample = samples.First(inner.PropertyType.IsInstanceOfType);
            ReadingOptions options = new();

            typeof(ReadingOptions).GetProperty(inner.Name).SetValue(options, sample);

            Assert.Equal(sample, inner.GetValue(options.ToReadOptions()));
        }
    }

    [Fact]
    public async Task A_load_tells_of_its_upload_and_of_its_end()
    {
        List<ClusterProgress> heard = [];
        var ones = ClusterInput.FromMemory<double>(Enumerable.Repeat(1.0, 100_000).ToArray());

        var matrix = await _client.LoadAsync("watched", ones, progress: new Watcher(heard.Add));

        var sent = heard.TakeWhile(news => news.Stage == ClusterStage.Uploading).Select(news => news.Fraction).ToList();
        Assert.Equal(sent.Order(), sent);
        Assert.Equal((0, 1), (sent[0], sent[^1]));
        Assert.Contains(sent, fraction => fraction is > 0.25 and < 0.75);
        Assert.Equal((ClusterStage.Done, 1), (heard[^1].Stage, heard[^1].Fraction));
        await matrix.DropAsync();
    }

    [Fact]
    public async Task Ending_a_wait_leaves_the_job_running_until_it_is_cancelled()
    {
        var job = await _client.SubmitAsync(new(ClusterCommand.Factor, Sums.EndlessMatrix));
        try
        {
            using CancellationTokenSource stop = new(Wait.Patience);
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job.WaitAsync(AtSketch(stop), stop.Token));

            var now = await job.GetProgressAsync();
            Assert.Equal((ClusterStage.Computing, Phase.Sketch), (now.Stage, now.Phase));
            await Refused("still running", () => job.DeleteAsync());
        }
        finally
        {
            Assert.True(await job.CancelAsync());
        }

        Assert.Contains("was cancelled", (await Assert.ThrowsAsync<ClusterException>(() => job.WaitAsync())).Message);
        Assert.Equal(ClusterStage.Cancelled, (await job.GetProgressAsync()).Stage);
    }

    [Fact]
    public async Task Ending_a_run_cancels_its_job()
    {
        using CancellationTokenSource stop = new(Wait.Patience);
        ClusterRequest endless = new(ClusterCommand.Factor, Sums.EndlessMatrix);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => _client.RunAsync(endless, AtSketch(stop), stop.Token));

        service.Api.Await($"/v1/jobs/{service.Api.NewestJob().Text("id")}", "cancelled");
    }

    [Fact]
    public async Task Bad_input_is_refused_with_its_cause()
    {
        const ClusterCommand Leverage = ClusterCommand.Leverage;
        var negative = ClusterInput.From(_folder.Write("A.csv", Sums.Matrix), new() { SkipLines = -1 });

        await NotAccepted("needs vectors", new(ClusterCommand.Lstsq, "@sums"));
        await NotAccepted("no matrix @absent", new(Leverage, "@absent"));
        await NotAccepted("only a projection", new(Leverage, "@sums") { Onto = Subspace.Row });
        await NotAccepted("only least squares", new(Leverage, "@sums") { Residual = true });
        await NotAccepted("0 or more", new(Leverage, "@sums") { Ridge = double.NaN });
        await NotAccepted("unknown", new(Leverage, "@sums") { Options = new() { Sketch = (SketchKind)9 } });
        await NotAccepted("Output takes data:PATH", new(Leverage, "@sums") { Output = "x.npy" });
        await NotAccepted("only a factor job", new(Leverage, "@sums") { Name = "other" });
        await NotAccepted("ReadingOptions.SkipLines cannot be negative", new(Leverage, negative));
        await Refused("names none", () => _client.GetJobAsync(".."));
        Assert.Throws<InvalidInputException>(() => ClusterInput.FromMemory<double>(new double[3], columns: 2));

        var result = await _client.RunAsync(new(Leverage, "@sums"));
        await Refused("has no residual", () => result.ReadResidualAsync<double>());
        await Refused(".npy", () => result.SaveAsync(_folder["x.csv"]));
        await Refused("folder does not exist", () => result.SaveAsync(_folder["absent/x.npy"]));
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        _client?.Dispose();
        _folder.Dispose();
    }

    private static ClusterInput Numbers(params double[] values) => ClusterInput.FromMemory<double>(values);

    private static Watcher AtSketch(CancellationTokenSource stop) => new(news =>
    {
        if (news.Phase == Phase.Sketch)
            stop.Cancel();
    });

    private static async Task Refused(string phrase, Func<Task> call) =>
        Assert.Contains(phrase, (await Assert.ThrowsAsync<InvalidInputException>(call)).Message);

    private Task NotAccepted(string phrase, ClusterRequest request) =>
        Refused(phrase, () => _client.SubmitAsync(request));

    private async Task Gives(double[] expected, ClusterRequest request) =>
        Sums.AssertClose(expected, await (await _client.RunAsync(request)).ReadAsync<double>());

    private sealed class Watcher(Action<ClusterProgress> hear) : IProgress<ClusterProgress>
    {
        public void Report(ClusterProgress value) => hear(value);
    }
}

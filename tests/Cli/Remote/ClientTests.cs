using System.Numerics;
using Plumb.Client;
using Plumb.Client.Http;

namespace Plumb.Cli.Tests;

/// <summary>The public face of Plumb.Client, as a program would use it.</summary>
[Collection(nameof(OneService))]
public sealed class ClientTests(ServiceFixture service) : IAsyncLifetime, IDisposable
{
    private static readonly double[] Vector = [1, 3, 5, 9];

    private readonly ScratchFolder _folder = new();
    private ClusterClient _client;

    public async Task InitializeAsync() => _client = await ClusterClient.ConnectAsync(service.Cluster.Url);

    [Fact]
    public async Task A_matrix_is_loaded_used_and_dropped()
    {
        var matrix = await _client.LoadAsync("größe", _folder.Write("A.csv", Sums.Matrix));
        Assert.Equal(("größe", 2, 4, 2), (matrix.Name, matrix.Rows, matrix.Columns, matrix.Rank));
        Assert.Empty(matrix.Warnings);

        var result = new double[4];
        var info = await matrix.ProjectAsync<double>(Vector, result);
        Sums.AssertClose(Sums.NullPart, result);
        Assert.InRange(info.Error, 0, 10 * SmallProblem.Epsilon);
        await matrix.SolveAsync<double>(new double[] { 4, 14 }, result);
        Sums.AssertClose(Sums.RowPart, result);

        await matrix.DropAsync();
        var gone = await Assert.ThrowsAsync<InvalidInputException>(() => matrix.ProjectAsync<double>(Vector, result));
        Assert.Equal("the cluster holds no matrix @größe", gone.Message);
        await Assert.ThrowsAsync<InvalidInputException>(() => _client.GetMatrixAsync("größe"));
    }

    [Fact]
    public async Task Several_complex_vectors_lie_one_after_another_and_may_be_projected_in_place()
    {
        var sums = await _client.GetMatrixAsync("sums");
        var i = Complex.ImaginaryOne;
        Complex[] vectors = [1, 3, 5, 9, 2 * i, 0, 0, 4];

        await sums.ProjectAsync<Complex>(vectors, vectors, Subspace.Row);

        AssertClose([2, 2, 7, 7, i, i, 2, 2], vectors);
    }

    [Fact]
    public async Task A_complex_matrix_needs_complex_vectors()
    {
        var matrix = await _client.LoadAsync("complex", _folder.Write("A.csv", "1j\n2j\n"));
        var x = new Complex[1];

        await matrix.SolveAsync<Complex>(new Complex[] { 3, 6 }, x);

        AssertClose([new(0, -3)], x);
        await Refused("needs complex vectors", () => matrix.SolveAsync<double>(new double[2], new double[1]));
        await matrix.DropAsync();
    }

    /// <summary>Beyond 8 MiB the coordinator answers from a file, which may be in either order.</summary>
    [Theory]
    [InlineData(5001)]
    [InlineData(400_001)]
    public async Task Long_vectors_lose_their_mean_in_the_null_space_of_a_row_of_ones(int length)
    {
        const int Count = 3;
        var ones = _folder.Write("ones.csv", string.Join(',', Enumerable.Repeat(1, length)));
        var matrix = await _client.LoadAsync($"ones{length}", ones);
        double[] Ramps(int start) =>
            [.. Enumerable.Range(1, Count).SelectMany(k => Enumerable.Range(start, length).Select(j => 1.0 * k * j))];
        var result = new double[Count * length];

        await matrix.ProjectAsync<double>(Ramps(start: 0), result);

        Sums.AssertClose(Ramps(start: -length / 2), result);
        await matrix.DropAsync();
        await Refused("holds no matrix", () => matrix.ProjectAsync<double>(result, result));
    }

    [Fact]
    public async Task A_tolerance_reaches_each_call()
    {
        var matrix = await _client.LoadAsync("rough", _folder.Write("A.csv", Sums.Matrix), new() { Tolerance = 1e-9 });
        var exacting = await _client.GetMatrixAsync("rough");

        var rough = await matrix.ProjectAsync<double>(Vector, new double[4]);
        var exact = await exacting.ProjectAsync<double>(Vector, new double[4]);

        Assert.Equal((0, 1), (rough.Refinements, exact.Refinements));
        Assert.InRange(rough.Error, exact.Error, 1e-9);
        await matrix.DropAsync();
    }

    [Fact]
    public async Task Shards_are_joined_and_the_options_reach_the_factor_and_each_call()
    {
        _folder.Write("part1.csv", "1,1\n1,1\n1,1\n");
        _folder.Write("part2.csv", "1,1\n1,1\n1,1.000000001\n");
        FactorOptions options = new() { RankTolerance = 1e-6, Refinements = 0 };

        var matrix = await _client.LoadAsync("shards", _folder["part*.csv"], options);
        var info = await matrix.SolveAsync<double>(new double[] { 1, 2, 3, 4, 5, 6 }, new double[2]);

        Assert.Equal((6, 1, 0), (matrix.Rows, matrix.Rank, info.Refinements));
        Assert.Collection(
            matrix.Warnings,
            warning => Assert.Matches("joined 2 shards.*; ReadingOptions.ShardAxis", warning),
            warning => Assert.Contains("the rank is 1", warning));
        await matrix.DropAsync();
    }

    [Fact]
    public async Task Many_calls_at_once_each_get_their_own_answer()
    {
        var sums = await _client.GetMatrixAsync("sums");

        await Task.WhenAll(Enumerable.Range(1, 16).Select(async k =>
        {
            double[] vector = [.. Vector.Select(entry => k * entry)];
            await sums.ProjectAsync<double>(vector, vector);
            Sums.AssertClose([.. Sums.NullPart.Select(entry => k * entry)], vector);
        }));
    }

    [Fact]
    public async Task Bad_input_is_refused_with_its_cause()
    {
        var sums = await _client.GetMatrixAsync("sums");
        var result = new double[4];

        await Refused("vectors of length 4", () => sums.ProjectAsync<double>(new double[3], result));
        await Refused("vectors of length 2", () => sums.SolveAsync<double>(Array.Empty<double>(), result));
        await Refused("room for 4 numbers, not 8", () => sums.SolveAsync<double>(Vector, result));
        await Refused("row 2", () => sums.SolveAsync<double>(new[] { 1, double.NaN }, result));
        await Refused("cannot name a matrix", () => _client.GetMatrixAsync("a b"));
        await Refused("absent.csv: no such file", () => _client.LoadAsync("bad", _folder["absent.csv"]));
        await Refused("line 2", () => _client.LoadAsync("bad", _folder.Write("A.csv", "1,2\n3,x\n5,6\n")));
        await Assert.ThrowsAsync<NotSupportedException>(() => sums.ProjectAsync<float>(new float[4], new float[4]));
    }

    [Fact]
    public async Task A_name_that_has_gone_to_a_matrix_of_another_size_gives_no_result()
    {
        var old = await _client.LoadAsync("replaced", _folder.Write("A.csv", Sums.Matrix));
        await _client.LoadAsync("replaced", _folder.Write("B.csv", "1,0,0,0,0\n0,1,0,0,0\n"));

        await Refused("has been replaced", () => old.SolveAsync<double>(new double[] { 4, 14 }, new double[4]));
        await old.DropAsync();
    }

    [Fact]
    public async Task A_problem_beyond_the_method_does_not_converge()
    {
        var matrix = await _client.LoadAsync("tiny", _folder.Write("tiny.csv", "1e-200\n2e-200"));
        double[] huge = [1e200, 3e200];

        var error = await Assert.ThrowsAsync<NotConvergedException>(
            () => matrix.SolveAsync<double>(huge, new double[1]));

        Assert.Contains("too large for double precision", error.Message);
    }

    [Fact]
    public async Task A_cancelled_call_throws_as_cancelled()
    {
        var sums = await _client.GetMatrixAsync("sums");

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => sums.ProjectAsync<double>(Vector, new double[4], cancellationToken: new(canceled: true)));
    }

    [Theory]
    [InlineData("no token; set PLUMB_TOKEN", "no token; set ClusterClientOptions.Token")]
    [InlineData("it is too large (--max-body)", "it is too large")]
    [InlineData("no node with 1 GiB of --memory; start one with 'plumb node'", "no node with 1 GiB of memory")]
    [InlineData("a--header.csv: odd; see line 2; use --cluster", "a--header.csv: odd; see line 2")]
    [InlineData("odd; --index-column no keeps it", "odd; ReadingOptions.IndexColumn = false keeps it")]
    [InlineData("odd; give --header-rows 2", "odd; give ReadingOptions.HeaderRows = 2")]
    [InlineData("--decimal is '.' or ','", "ReadingOptions.DecimalMark is '.' or ','")]
    public void The_coordinators_advice_is_reworded_or_left_out(string text, string forProgram) =>
        Assert.Equal(forProgram, CoordinatorText.ForProgram(text));

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        _client?.Dispose();
        _folder.Dispose();
    }

    private static async Task Refused(string phrase, Func<Task> call) =>
        Assert.Contains(phrase, (await Assert.ThrowsAsync<InvalidInputException>(call)).Message);

    private static void AssertClose(Complex[] expected, Complex[] actual) =>
        Sums.AssertClose(Parts(expected), Parts(actual));

    private static double[] Parts(Complex[] numbers) => [.. numbers.SelectMany(z => new[] { z.Real, z.Imaginary })];
}

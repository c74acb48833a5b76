using System.Text.Json;

namespace Plumb.Cli.Tests;

[Collection(nameof(OneService))]
public sealed class MatrixRouteTests(ServiceFixture service)
{
    private readonly Api _api = service.Api;

    [Fact]
    public void A_matrix_is_loaded_replaced_described_and_dropped()
    {
        const string Sparse = "%%MatrixMarket matrix coordinate real general\n1 2 1\n1 2 2\n";
        var made = _api.Put("/v1/matrices/größe_1.a", Sparse).Expect(201).Json;
        Assert.Equal("sparse", made.Text("kind"));
        Assert.Equal((1, 2, 1), (made.Number("rows"), made.Number("columns"), made.Number("rank")));
        var shares = made.GetProperty("placement").EnumerateArray();
        Assert.Equal(made.Number("blocks"), shares.Sum(share => share.Number("blocks")));
        Sums.AssertClose([0, 3], _api.Post("/v1/matrices/größe_1.a/lstsq", "[6]").Numbers);

        _api.Put("/v1/matrices/größe_1.a", "[[1, 2, 2]]").Expect(200);
        _api.Put("/v1/matrices/größe_1.a", "1,2\n3,nan\n").Refused(400, "größe_1.a", "column 2");
        Sums.AssertClose([1, 2, 2], _api.Post("/v1/matrices/größe_1.a/lstsq", "[9]").Numbers);
        var listed = _api.Get("/v1/matrices").Json.GetProperty("matrices").EnumerateArray();
        Assert.Contains("größe_1.a", listed.Select(matrix => matrix.Text("name")));

        _api.Delete("/v1/matrices/größe_1.a").Expect(204);
        _api.Get("/v1/matrices/größe_1.a").Refused(404, "@größe_1.a");
        _api.Delete("/v1/matrices/größe_1.a").Refused(404);
    }

    [Fact]
    public void Vectors_come_as_json_or_a_file_and_go_as_accept_asks()
    {
        const string Route = "/v1/matrices/sums/project";
        var reply = _api.Post(Route, Sums.Vector);
        Sums.AssertClose(Sums.NullPart, reply.Numbers);
        Assert.Equal(2, JsonElement.Parse(reply.Headers.GetValues("Plumb-Report").Single()).Number("rank"));

        var npy = _api.Post($"{Route}?onto=row", Sums.VectorCsv, ("Accept", "text/csv;q=0.5, application/x-npy"))
            .Expect(200);
        Sums.AssertClose(Sums.RowPart, MatrixText.LastDoubles(npy.Bytes, 4));
        var csv = _api.Send(HttpMethod.Post, $"{Route}?onto=row", new ByteArrayContent(npy.Bytes), ("Accept", "text/*"))
            .Expect(200);
        Assert.Equal(("application/x-npy", "text/csv"), (npy.Type, csv.Type));
        Sums.AssertClose(Sums.RowPart, new Outcome(0, csv.Text, "").Numbers);

        var complex = _api.Post($"{Route}?onto=row", """[[1, "2j"], [3, 0], [5, 0], [9, 0]]""");
        Assert.Equal("""[["2+0j","0+1j"],["2+0j","0+1j"],["7+0j","0+0j"],["7+0j","0+0j"]]""", complex.Text);
        Sums.AssertClose([1, 3.5], _api.Post("/v1/matrices/sums/lstsq?transpose=true&ridge=2", Sums.Vector).Numbers);
    }

    [Fact]
    public void A_result_too_large_for_memory_comes_through_a_file()
    {
        const int Columns = 1_100_000;
        var ones = string.Concat(Enumerable.Repeat("1\n", Columns));
        _api.Submit("""{"command": "factor", "name": "ones"}""", ("matrix", "ones.csv", ones));
        Wait.Until(() => _api.Get("/v1/matrices/ones").Status == 200, () => _api.Get("/v1/jobs").Text);
        var reply = _api.Post("/v1/matrices/ones/lstsq?transpose", $"[{3 * Columns}]", ("Accept", "application/x-npy"))
            .Expect(200);
        Sums.AssertClose([.. Enumerable.Repeat(3.0, Columns)], MatrixText.LastDoubles(reply.Bytes, Columns));
        _api.Delete("/v1/matrices/ones").Expect(204);
    }

    [Theory]
    [InlineData("sums/project", "[1, 2, 3]", 400, "has 3 entries")]
    [InlineData("sums/project", "[1, 2, null, 4]", 400, "row 3")]
    [InlineData("sums/project", "[]", 400, "has 0 entries")]
    [InlineData("sums/project", "", 400, "no body")]
    [InlineData("sums/project?onto=column", Sums.Vector, 400, "null or row")]
    [InlineData("sums/project?ridge=1", Sums.Vector, 400, "'ridge' is not an option")]
    [InlineData("sums/project?onto=row&onto=null", Sums.Vector, 400, "twice")]
    [InlineData("sums/lstsq?ridge=0,5", "[1, 2]", 400, "a number")]
    [InlineData("sums/lstsq?ridge=-1", "[1, 2]", 400, "0 or more")]
    [InlineData("sums/lstsq?skipLines=-1", "1\n2\n", 400, "skip")]
    [InlineData("absent/project", Sums.Vector, 404, "@absent")]
    [InlineData("a%20b/project", Sums.Vector, 400, "cannot name a matrix")]
    [InlineData("sums/solve", Sums.Vector, 404, "no route")]
    [InlineData("sums", Sums.Vector, 405, "PUT")]
    public void A_bad_request_gets_a_problem_document(string route, string body, int status, string phrase) =>
        _api.Post($"/v1/matrices/{route}", body).Refused(status, phrase);

    [Fact]
    public void A_long_name_and_an_unknown_type_are_refused()
    {
        _api.Put($"/v1/matrices/{new string('a', 65)}", Sums.Matrix).Refused(400, "1 to 64");
        _api.Post("/v1/matrices/sums/project", Sums.Vector, ("Accept", "image/png")).Refused(406, "text/csv");
    }

    [Fact]
    public void Every_operation_in_the_description_is_served_and_counted()
    {
        var operations = _api.Operations();
        foreach (var (method, path) in operations)
        {
            var route = path.Replace("{name}", "absent").Replace("{id}", "absent");
            Assert.InRange(_api.Send(new(method), route, null).Status, 200, 404);
        }

        // The metrics know a route by its pattern, and any other as "other".
        string[] Counted() => Array.FindAll(
            _api.Get("/metrics").Text.Split('\n'),
            line => line.StartsWith("plumb_http_requests_total{", StringComparison.Ordinal));
        bool CountsAll(string[] lines) =>
            operations.All(known => lines.Any(line => line.Contains($"\"{known.Method} {known.Path}\"")));
        Wait.Until(() => CountsAll(Counted()), () => string.Join('\n', Counted()));
        Assert.Contains("plumb_nodes{status=\"up\"} 2\n", _api.Get("/metrics").Text);
    }

    [SkippableFact]
    public void The_numpy_client_agrees_with_numpy() =>
        Assert.Contains("rank 50", Scripts.Run("examples/numpy_client.py", service.Cluster.Url).Output);

    [SkippableFact]
    public void Many_clients_at_once_each_get_their_own_answer()
    {
        string[] options = ["--cluster", service.Cluster.Url, "--projections", "96"];
        Assert.Contains("right: 96 of 96", Scripts.Run("tests/drills/many_clients.py", options).Output);
    }
}

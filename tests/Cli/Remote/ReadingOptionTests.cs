using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>The reading options, on every way from a user to a reader.</summary>
[Collection(nameof(OneService))]
public sealed class ReadingOptionTests(ServiceFixture service) : IDisposable
{
    /// <summary>The transpose of <see cref="Sums.Matrix"/>, once a line at each end and a column are gone.</summary>
    private const string Matrix = "4 3\na,note,b\n1,x,0\n1,y,0\n0,x,1\n0,y,1\n2,all,2\n";

    private const string Vectors = "id;b\n1;1\n2;3\n3;5\n4;9\n\nSource: the office\n";

    private static readonly string[] Options =
    [
        "--skip-lines", "matrix=1", "--skip-footer", "matrix=1", "--drop-columns", "note",
        "--drop-columns", "vectors=id", "--delimiter", ";", "--delimiter", "matrix=,",
    ];

    private readonly Api _api = service.Api;
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Each_input_has_its_own_options_here_in_uploads_and_on_the_nodes()
    {
        string a = service.Data.Write("own-a.csv", Matrix), b = service.Data.Write("own-b.csv", Vectors);

        Outcome[] outcomes =
        [
            PlumbCommand.Run(["lstsq", a, b, .. Options]),
            service.Run(["lstsq", a, b, .. Options]),
            service.Run(["lstsq", "data:own-a.csv", "data:own-b.csv", .. Options]),
        ];

        Assert.All(outcomes, outcome =>
        {
            Sums.AssertClose([2, 7], outcome.Succeeded().Numbers);
            var warning = Assert.Single(outcome.Error.Split('\n'), line => line.Contains("warning:"));
            Assert.Contains("own-b.csv: skipped line 7 below the table", warning);
        });
    }

    [Fact]
    public void A_node_tells_what_it_assumed_of_a_named_matrix()
    {
        service.Data.Write("told.csv", "a,b\nkg,m\n1,0\n1,0\n0,1\n0,1\n");

        Assert.Contains("told.csv: took line 2", service.Run("load", "told", "data:told.csv").Succeeded().Error);
        service.Run("drop", "told").Succeeded();
    }

    [Fact]
    public void A_job_has_them_in_its_json()
    {
        const string Job = """
            {"command": "lstsq", "read": {"dropColumns": ["note"], "missing": ["-99"], "inputs": {
                "matrix": {"skipLines": 1, "skipFooter": 1}, "vectors": {"dropColumns": ["1"]}}}}
            """;

        var view = _api.Await(_api.Submit(Job, ("matrix", "A.csv", Matrix), ("vectors", "b.csv", Vectors)));

        Sums.AssertClose([2, 7], _api.Get(view.Text("result")).Numbers);
        _api.Offer(Job, ("matrix", "A.csv", Matrix), ("vectors", "b.csv", "1,1\n2,-99\n3,5\n4,9\n"))
            .Refused(400, "b.csv", "-99 at row 2");
    }

    [Theory]
    [InlineData("""{"inputs": {"weights": {"skipLines": 1}}}""", "'weights'")]
    [InlineData("""{"inputs": {"matrix": {"skipLines": 1}}}""", "'matrix'")]
    [InlineData("""{"inputs": {"rhs": {"skipLines": 1}}}""", "read.inputs")]
    [InlineData("""{"inputs": {"vectors": null}}""", "null")]
    [InlineData("""{"inputs": {"vectors": {"inputs": {}}}}""", "within")]
    [InlineData("""{"missing": [null]}""", "null")]
    [InlineData("""{"dropColumns": ["a"]}""", "vectors=id")]
    [InlineData("""{"skipFooter": -1}""", "negative")]
    public void Options_that_would_do_nothing_are_refused(string read, string phrase)
    {
        var job = $$"""{"command": "project", "matrix": "@sums", "read": {{read}} }""";

        _api.Offer(job, ("vectors", "b.csv", Sums.VectorCsv)).Refused(400, phrase);
    }

    [Fact]
    public void A_query_has_them_for_its_body()
    {
        const string Route = "/v1/matrices/queried";
        _api.Put($"{Route}?skipLines=matrix=1&skipFooter=1&dropColumns=note&headerRows=1", Matrix).Expect(201);

        var reply = _api.Post($"{Route}/lstsq?dropColumns=1,3&missing=&comments=yes", "#\n1,1,x\n2,3,y\n3,5,z\n4,9,\n");

        Sums.AssertClose([2, 7], reply.Numbers);
        Assert.Empty(JsonElement.Parse(reply.Headers.GetValues("Plumb-Report").Single())
            .GetProperty("warnings").EnumerateArray());
        _api.Post($"{Route}/lstsq?skipLines=matrix=1", Sums.VectorCsv).Refused(400, "'matrix'");
        _api.Post($"{Route}/lstsq?dropColumns=1", Sums.Vector).Refused(400, "JSON array");
        _api.Post($"{Route}/lstsq?missing=5", Sums.Vector).Refused(400, "5 at row 3");
        _api.Delete(Route).Expect(204);
    }

    [Theory]
    [InlineData("--skip-lines rhs=1", "'rhs' is not an input")]
    [InlineData("--skip-lines weights=1", "'weights'")]
    [InlineData("--skip-lines matrix=x", "a whole number")]
    [InlineData("--header matrix=yes --header matrix=no", "twice")]
    [InlineData("--missing --quiet", "needs a value")]
    public void A_mistake_on_the_command_line_is_named(string options, string phrase)
    {
        string a = _folder.Write("a.csv", Sums.Matrix), b = _folder.Write("b.csv", Sums.VectorCsv);

        PlumbCommand.Run(["project", a, b, .. options.Split(' ')]).Failed(2, phrase);
    }

    public void Dispose() => _folder.Dispose();
}

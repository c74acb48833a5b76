namespace Plumb.Cli.Tests;

[Collection(nameof(OneService))]
public sealed class AcceptTests(ServiceFixture service)
{
    private const string Json = "application/json", Npy = "application/x-npy", Csv = "text/csv";
    private const string Refusal = "application/problem+json";

    private readonly Api _api = service.Api;

    [Theory]
    [InlineData("*/*", Json)]
    [InlineData("*/*, application/json;q=0", Npy)]
    [InlineData("APPLICATION/JSON;Q=0.000, */*", Npy)]
    [InlineData("*/*, application/*;q=0", Csv)]
    [InlineData("application/*;q=0, application/x-npy", Npy)]
    [InlineData("*/*;q=0, text/*;q=0.1", Csv)]
    [InlineData("*/*;q=0.9, application/json;q=0.1", Npy)]
    [InlineData("*/*, text/csv; charset=utf-8", Csv)]
    [InlineData("text/csv, application/json", Csv)]
    [InlineData("text/*, text/csv;q=0", Refusal)]
    [InlineData("*/*;q=0", Refusal)]
    public void The_most_specific_range_gives_a_type_its_quality(string accept, string type)
    {
        var reply = _api.Post("/v1/matrices/sums/project", Sums.Vector, ("Accept", accept));

        Assert.Equal((type == Refusal ? 406 : 200, type), (reply.Status, reply.Type));
    }

    [Fact]
    public void A_jobs_result_follows_the_same_rule()
    {
        var result = _api.Await(_api.Submit("""{"command": "leverage", "matrix": "@sums"}""")).Text("result");

        Assert.Equal(Npy, _api.Get(result, ("Accept", "*/*, application/json;q=0")).Expect(200).Type);
    }

    [Fact]
    public void A_factor_is_sent_unless_its_type_is_ruled_out()
    {
        var factor = _api.Await(_api.Submit("""{"command": "factor", "matrix": "@sums"}""")).Text("result");

        Assert.Equal("application/octet-stream", _api.Get(factor, ("Accept", Npy)).Expect(200).Type);
        _api.Get(factor, ("Accept", "*/*, application/octet-stream;q=0")).Refused(406, "a factor comes as");
    }
}

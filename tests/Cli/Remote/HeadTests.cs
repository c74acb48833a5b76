namespace Plumb.Cli.Tests;

[Collection(nameof(OneService))]
public sealed class HeadTests(ServiceFixture service)
{
    private readonly Api _api = service.Api;

    [Fact]
    public void Every_route_that_answers_get_answers_head_with_the_same_headers()
    {
        var job = _api.Submit(
            """{"command": "lstsq", "matrix": "@sums", "transpose": true, "residual": true}""",
            ("vectors", "b.csv", Sums.VectorCsv));
        _api.Await(job);
        var described = _api.Operations().ToLookup(operation => operation.Method, operation => operation.Path);
        Assert.Equal(described["GET"], described["HEAD"]);

        var routes = described["GET"].Select(path => path.Replace("{name}", "sums").Replace("/v1/jobs/{id}", job));
        foreach (var route in routes.Concat(["/", "/openapi/v1.json"]))
            AssertSameAsGet(route, 200);
        AssertSameAsGet($"{job}/result", 200, "application/x-npy");
        AssertSameAsGet($"{job}/result", 200, "text/csv");
        AssertSameAsGet($"{job}/result", 406, "image/png");
        AssertSameAsGet("/v1/matrices/absent", 404);
        _api.Send(HttpMethod.Head, "/v1/matrices/sums/project", null).Expect(405);
    }

    [Fact]
    public void A_large_result_has_the_same_headers_though_it_is_not_formatted()
    {
        var job = _api.Submit(
            """{"command": "leverage", "matrix": "operator:paper?rows=2&columns=140000&condition=10"}""");
        _api.Await(job);

        foreach (var type in (string[])["application/json", "text/csv", "application/x-npy"])
            AssertSameAsGet($"{job}/result", 200, type);
    }

    /// <summary>Only a body that is sent has a transfer coding.</summary>
    private static string[] HeadersOf(Reply reply) =>
    [
        .. reply.Headers.NonValidated.Concat(reply.ContentHeaders.NonValidated)
            .Where(header => header.Key is not ("Date" or "Transfer-Encoding"))
            .Select(header => $"{header.Key}: {header.Value}"),
    ];

    private void AssertSameAsGet(string route, int status, string accept = "*/*")
    {
        var head = _api.Send(HttpMethod.Head, route, null, ("Accept", accept)).Expect(status);
        var get = _api.Get(route, ("Accept", accept)).Expect(status);

        Assert.Equal(HeadersOf(get), HeadersOf(head));
        Assert.NotEmpty(get.Bytes);
        Assert.Empty(head.Bytes);
    }
}

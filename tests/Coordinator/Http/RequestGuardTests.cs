using Microsoft.AspNetCore.Http;
using Plumb.Coordinator.Http;

namespace Plumb.Coordinator.Tests;

public sealed class RequestGuardTests
{
    [Theory]
    [InlineData("127.0.0.1:7400", null, null)]
    [InlineData("LOCALHOST:7400", "http://localhost:7400", null)]
    [InlineData("[::1]:7400", "http://[::1]:7400", null)]
    [InlineData("head.example", "https://head.example", null)]
    [InlineData("other.example:7400", null, 403)]
    [InlineData("127.0.0.1.other.example:7400", "http://127.0.0.1.other.example:7400", 403)]
    [InlineData("", null, 403)]
    [InlineData("127.0.0.1:7400", "http://other.example", 403)]
    [InlineData("127.0.0.1:7400", "http://127.0.0.1:74000", 403)]
    [InlineData("127.0.0.1:7400", "null", 403)]
    public void Only_its_own_names_and_pages_may_ask(string host, string? origin, int? status)
    {
        RequestGuard guard = new(token: null, ["head.example"]);
        var request = Request(host, origin, authorization: null);
        Assert.Equal(status, guard.Check(request, needsToken: true)?.Status);
    }

    [Theory]
    [InlineData("Bearer secret", true, null)]
    [InlineData("bearer secret", true, null)]
    [InlineData("Bearer secre", true, 401)]
    [InlineData("Bearer secrets", true, 401)]
    [InlineData("Bearer ", true, 401)]
    [InlineData("Basic secret", true, 401)]
    [InlineData(null, true, 401)]
    [InlineData(null, false, null)]
    public void Data_needs_the_whole_token(string? authorization, bool needsToken, int? status)
    {
        RequestGuard guard = new("secret", hostNames: []);
        var request = Request("localhost", origin: null, authorization);
        Assert.Equal(status, guard.Check(request, needsToken)?.Status);
    }

    private static HttpRequest Request(string host, string? origin, string? authorization)
    {
        var request = new DefaultHttpContext().Request;
        request.Headers.Host = host;
        request.Headers.Origin = origin;
        request.Headers.Authorization = authorization;
        return request;
    }
}

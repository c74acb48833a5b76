using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace Plumb.Cli.Tests;

/// <summary>A plain HTTP client, as a user's script would have, that shares no code with the command's.</summary>
internal sealed class Api(string url, string token = null) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new(url),
        Timeout = Wait.Patience,
        DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) },
    };

    public Reply Get(string route, params (string Name, string Value)[] headers) =>
        Send(HttpMethod.Get, route, null, headers);

    public Reply Delete(string route) => Send(HttpMethod.Delete, route, null);

    public Reply Put(string route, string body) =>
        Send(HttpMethod.Put, route, new ByteArrayContent(Encoding.UTF8.GetBytes(body)));

    public Reply Post(string route, string body, params (string Name, string Value)[] headers) =>
        Send(HttpMethod.Post, route, new ByteArrayContent(Encoding.UTF8.GetBytes(body)), headers);

    public Reply Send(HttpMethod method, string route, HttpContent body, params (string Name, string Value)[] headers)
    {
        using HttpRequestMessage request = new(method, route) { Content = body };
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        using var response = _http.Send(request);
        using MemoryStream bytes = new();
        response.Content.ReadAsStream().CopyTo(bytes);
        var type = response.Content.Headers.ContentType?.MediaType;
        return new((int)response.StatusCode, type, response.Headers, bytes.ToArray())
        {
            ContentHeaders = response.Content.Headers,
        };
    }

    /// <summary>Queues a job, with files as (part, file name, text), and returns its route.</summary>
    public string Submit(string job, params (string Part, string Name, string Text)[] files) =>
        Offer(job, files).Expect(202).Headers.Location.OriginalString;

    public Reply Offer(string job, params (string Part, string Name, string Text)[] files)
    {
        if (files.Length == 0)
            return Post("/v1/jobs", job);
        MultipartFormDataContent form = new() { { new StringContent(job), "job" } };
        foreach (var (part, name, text) in files)
            form.Add(new StringContent(text), part, name);
        return Send(HttpMethod.Post, "/v1/jobs", form);
    }

    /// <summary>The job once the member has that value.</summary>
    public JsonElement Await(string job, string value = "done", string member = "state")
    {
        JsonElement view = default;
        bool HasValueOrHasEnded()
        {
            view = Get(job).Expect(200).Json;
            return view.Text(member) == value || view.TryGetProperty("finished", out _);
        }

        Wait.Until(HasValueOrHasEnded, () => $"{member} {value}: {view}");
        Assert.True(view.Text(member) == value, $"{member} is not {value}: {view}");
        return view;
    }

    /// <summary>The first job that is listed: an unfinished one if there is any.</summary>
    public JsonElement NewestJob() => Get("/v1/jobs?limit=1").Json.GetProperty("jobs")[0];

    /// <summary>Whether the newest job is on that matrix, and in the method's first phase.</summary>
    public bool IsSketching(string matrix)
    {
        var job = NewestJob();
        return job.Text("matrix") == matrix && job.Text("phase") == "sketch";
    }

    /// <summary>Every operation in the coordinator's own description.</summary>
    public List<(string Method, string Path)> Operations() =>
    [
        .. from path in Get("/openapi/v1.json").Expect(200).Json.GetProperty("paths").EnumerateObject()
           from operation in path.Value.EnumerateObject()
           select (operation.Name.ToUpperInvariant(), path.Name),
    ];

    public void Dispose() => _http.Dispose();
}

internal sealed record Reply(int Status, string Type, HttpResponseHeaders Headers, byte[] Bytes)
{
    public HttpContentHeaders ContentHeaders { get; init; }

    public string Text => Encoding.UTF8.GetString(Bytes);

    public JsonElement Json => JsonElement.Parse(Bytes);

    public double[] Numbers => [.. Expect(200).Json.EnumerateArray().Select(number => number.GetDouble())];

    public Reply Expect(int status)
    {
        Assert.True(Status == status, $"{Status}, not {status}: {Text}");
        return this;
    }

    /// <summary>Asserts a problem document with each of the phrases.</summary>
    public void Refused(int status, params string[] phrases)
    {
        Expect(status);
        Assert.Equal(("application/problem+json", status), (Type, Json.GetProperty("status").GetInt32()));
        foreach (var phrase in phrases)
            Assert.Contains(phrase, Json.Text("detail"));
    }
}

internal static class JsonMembers
{
    public static string Text(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var member) ? member.GetString() : null;
}

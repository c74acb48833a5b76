using System.Text.Json;
using Plumb.Cli.Shell;
using Plumb.Api;

namespace Plumb.Cli.Remote;

/// <summary>The coordinator cannot be reached just now. It may be restarting.</summary>
internal sealed class UnreachableException(string message, Exception? cause) : PlumbException(message, cause);

/// <summary>Calls the coordinator's API. A problem document becomes the error and the exit code that it names.</summary>
internal sealed class ClusterClient : IDisposable
{
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(30);

    private readonly Uri _url;
    private readonly HttpClient _http;

    public ClusterClient(string url, Terminal terminal)
    {
        _url = Connection.ParseUrl(url);
        _http = Connection.Open(_url, terminal);
    }

    public string Url => _url.AbsoluteUri.TrimEnd('/');

    public static string Route(string collection, string key) =>
        key.Trim('.').Length > 0 ? $"v1/{collection}/{Uri.EscapeDataString(key)}" : throw new CommandException(ExitCode.BadInput, $"'{key}' names none of the cluster's {collection}");

    public T Get<T>(string route, CancellationToken cancellation) => Call<T>(HttpMethod.Get, route, cancellation);

    public T Call<T>(HttpMethod method, string route, CancellationToken cancellation) => Exchange(new(method, route), AnswerPatience, Parse<T>, cancellation);

    public void Delete(string route, CancellationToken cancellation) => Exchange(new(HttpMethod.Delete, route), AnswerPatience, (_, _) => true, cancellation);

    /// <summary>An upload and its parsing take as long as they take, so a quick request first shows that someone is there.</summary>
    public T Post<T>(string route, HttpContent body, CancellationToken cancellation)
    {
        Get<JsonElement>("healthz", cancellation);
        return Exchange(new(HttpMethod.Post, route) { Content = body, Headers = { ExpectContinue = true } }, Timeout.InfiniteTimeSpan, Parse<T>, cancellation);
    }

    public void Download(string route, string path, CancellationToken cancellation) =>
        Exchange(new(HttpMethod.Get, route) { Headers = { Accept = { new("application/x-npy") } } }, Timeout.InfiniteTimeSpan, (body, stop) => Save(body, path, stop), cancellation);

    public void Dispose() => _http.Dispose();

    private static T Parse<T>(Stream body, CancellationToken cancellation) =>
        JsonSerializer.DeserializeAsync<T>(body, ApiJson.Lenient, cancellation).AsTask().GetAwaiter().GetResult() ?? throw new JsonException();

    private static bool Save(Stream body, string path, CancellationToken cancellation)
    {
        using FileStream file = new(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        byte[] buffer = new byte[1 << 20];
        while (body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation).AsTask().GetAwaiter().GetResult() is > 0 and var count)
        {
            try
            {
                file.Write(buffer, 0, count);
            }
            catch (IOException error)
            {
                throw new CommandException(ExitCode.BadInput, $"the result cannot be saved on this machine: {error.Message}", error);
            }
        }

        return true;
    }

    private T Exchange<T>(HttpRequestMessage request, TimeSpan patience, Func<Stream, CancellationToken, T> read, CancellationToken cancellation)
    {
        using CancellationTokenSource limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            using HttpResponseMessage response = _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token).GetAwaiter().GetResult();
            Stream body = response.Content.ReadAsStream(limit.Token);
            if (response.IsSuccessStatusCode)
                return read(body, limit.Token);
            ProblemDocument? problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json" ? Parse<ProblemDocument>(body, limit.Token) : null;
            throw problem switch
            {
                null or { ExitCode: 0 } => new UnreachableException($"cannot reach the cluster at {Url}: something else answers there with {(int)response.StatusCode} {response.ReasonPhrase}", null),
                _ when problem == ProblemDocument.Stopping => new UnreachableException($"cannot reach the cluster at {Url}: {problem.Detail}", null),
                _ => new CommandException((ExitCode)problem.ExitCode, problem.Detail),
            };
        }
        catch (JsonException error)
        {
            throw new UnreachableException($"cannot reach the cluster at {Url}: what answers there is not a Plumb coordinator", error);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new UnreachableException($"cannot reach the cluster at {Url}: {Connection.Explain(error, _url)}", error);
        }
        finally
        {
            request.Dispose();
        }
    }
}

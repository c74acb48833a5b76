using System.Text.Json;
using Plumb.Api;

namespace Plumb.Client.Http;

/// <summary>Makes something of a successful response.</summary>
internal delegate Task<T> ResponseReader<T>(HttpResponseMessage response, CancellationToken cancellation);

/// <summary>
/// Calls a coordinator's API. A problem document becomes the exception of its kind. Any other failure of an exchange
/// is a <see cref="ClusterException"/> marked <see cref="ClusterException.IsUnreachable"/>.
/// </summary>
internal sealed class Connection : IDisposable
{
    private const string NpyType = "application/x-npy";
    private const string ProblemType = "application/problem+json";

    /// <summary>For a request that makes the coordinator compute nothing.</summary>
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(30);

    private readonly Uri _url;
    private readonly HttpClient _http;

    /// <summary>Checks the settings, and sends nothing yet.</summary>
    public Connection(string address, string? token, string? authorityPath, ClientNames names)
    {
        Names = names;
        _url = Transport.ParseUrl(address, names);
        _http = Transport.Open(_url, token, authorityPath, names);
    }

    public ClientNames Names { get; }

    public Task<T> GetAsync<T>(string route, CancellationToken cancellation) =>
        ExchangeAsync(new(HttpMethod.Get, route), AnswerPatience, ParseAsync<T>, cancellation);

    public Task<T> DeleteAsync<T>(string route, CancellationToken cancellation) =>
        ExchangeAsync(new(HttpMethod.Delete, route), AnswerPatience, ParseAsync<T>, cancellation);

    public Task DeleteAsync(string route, CancellationToken cancellation) =>
        ExchangeAsync(new(HttpMethod.Delete, route), AnswerPatience, (_, _) => Task.FromResult(true), cancellation);

    /// <summary>Sends a request whose body may be refused before it is sent, and waits without a limit.</summary>
    public Task<T> UploadAsync<T>(HttpRequestMessage request, CancellationToken cancellation)
    {
        request.Headers.ExpectContinue = true;
        return ExchangeAsync(request, Timeout.InfiniteTimeSpan, ParseAsync<T>, cancellation);
    }

    /// <summary>Sends a request whose answer is a result, asked for as .npy, and waits without a limit.</summary>
    public Task<T> DownloadAsync<T>(HttpRequestMessage request, ResponseReader<T> read, CancellationToken cancellation)
    {
        request.Headers.Accept.Add(new(NpyType));
        return ExchangeAsync(request, Timeout.InfiniteTimeSpan, read, cancellation);
    }

    public void Dispose() => _http.Dispose();

    private static async Task<T> ParseAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        Stream body = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        T? document = await JsonSerializer.DeserializeAsync<T>(body, ApiJson.Lenient, cancellation)
            .ConfigureAwait(false);
        return document ?? throw new JsonException();
    }

    /// <summary>Disposes the request.</summary>
    private async Task<T> ExchangeAsync<T>(
        HttpRequestMessage request, TimeSpan patience, ResponseReader<T> read, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            using HttpResponseMessage response = await _http
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token)
                .ConfigureAwait(false);
            if (!response.IsSuccessStatusCode)
                throw await RefusalAsync(response, limit.Token).ConfigureAwait(false);
            return await read(response, limit.Token).ConfigureAwait(false);
        }
        catch (JsonException error)
        {
            throw Unreachable("what answers there is not a Plumb coordinator", error);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Unreachable(Transport.Explain(error, _url, Names), error);
        }
        finally
        {
            request.Dispose();
        }
    }

    private async Task<PlumbException> RefusalAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        ProblemDocument? problem = null;
        if (response.Content.Headers.ContentType?.MediaType == ProblemType)
            problem = await ParseAsync<ProblemDocument>(response, cancellation).ConfigureAwait(false);
        if (problem is null || !problem.IsFromCoordinator())
            return Unreachable($"something else answers there with {(int)response.StatusCode} {response.ReasonPhrase}");
        if (problem == ProblemDocument.Stopping)
            return Unreachable(problem.Detail);
        return CoordinatorText.ToException(problem);
    }

    private ClusterException Unreachable(string reason, Exception? cause = null) =>
        new($"cannot reach the cluster at {_url.AbsoluteUri.TrimEnd('/')}: {reason}", cause) { IsUnreachable = true };
}

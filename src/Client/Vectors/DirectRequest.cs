using System.Text.Json;
using Plumb.Client.Http;
using Plumb.Data;
using Plumb.Running;

namespace Plumb.Client.Vectors;

/// <summary>
/// A request on a named matrix that is answered with its result. The coordinator stores nothing of it, and cancels it
/// if the connection closes.
/// </summary>
/// <param name="Route">With its query.</param>
/// <param name="Input">The vectors to send, one in each column.</param>
/// <param name="Output">The vectors to expect.</param>
internal sealed record DirectRequest(string Route, MatrixShape Input, MatrixShape Output)
{
    private const string ReportHeader = "Plumb-Report";

    /// <summary>Beyond this, it is worth a round trip to hear of a refusal before the vectors are sent.</summary>
    private const long LargeBodyBytes = 1 << 20;

    public Task<SolveInfo> SendAsync<T>(
        Connection connection, ReadOnlyMemory<T> vectors, Memory<T> result, CancellationToken cancellation)
        where T : unmanaged
    {
        VectorsContent<T> content = new(vectors, Input);
        HttpRequestMessage request = new(HttpMethod.Post, Route) { Content = content };
        request.Headers.ExpectContinue = content.Headers.ContentLength > LargeBodyBytes;
        return connection.DownloadAsync(request, (response, stop) => ReadAsync(response, result, stop), cancellation);
    }

    private async Task<SolveInfo> ReadAsync<T>(HttpResponseMessage response, Memory<T> result, CancellationToken stop)
        where T : unmanaged
    {
        if (!response.Headers.NonValidated.TryGetValues(ReportHeader, out var header))
            throw new JsonException($"the answer has no {ReportHeader}");
        JobReport report = ReportJson.Read(JsonElement.Parse(header.ToString())).Job;
        Stream body = await response.Content.ReadAsStreamAsync(stop).ConfigureAwait(false);
        await VectorsReader.ReadAsync(body, Output, result, stop).ConfigureAwait(false);
        return new(report.Error, report.Refinements);
    }
}

using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;
using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Queue;
using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Coordinator.Http;

/// <summary>Writes documents and results.</summary>
internal static class Answers
{
    public const string Json = "application/json", Npy = "application/x-npy", Csv = "text/csv";

    // Results up to this size are formatted in memory, which spares a thread and gives them a length.
    private const long BufferedEntries = 8192;

    private static readonly MediaTypeHeaderValue[] ResultTypes = [new(Json), new(Npy), new(Csv)];

    public static Task SendAsync<T>(this HttpResponse response, T document, int status = StatusCodes.Status200OK)
    {
        response.StatusCode = status;
        return response.WriteAsJsonAsync(document, ApiJson.Lenient, response.HttpContext.RequestAborted);
    }

    /// <summary>The type of result that the request's Accept header likes best.</summary>
    public static string ResultType(this HttpRequest request)
    {
        IList<MediaTypeHeaderValue> accepted = request.GetTypedHeaders().Accept;
        if (accepted.Count == 0)
            return Json;

        IEnumerable<MediaTypeHeaderValue> bestFirst = accepted
            .Where(range => range.Quality != 0)
            .OrderByDescending(range => range.Quality ?? 1)
            .ThenBy(range => range.MatchesAllSubTypes);
        string? best = bestFirst.SelectMany(ResultTypesIn).FirstOrDefault()?.MediaType.Value;
        return best ?? throw new ProblemException(ProblemDocument.NotAcceptable(
            $"a result comes as {Json}, {Npy} or {Csv}"));
    }

    public static async Task SendResultAsync(this HttpResponse response, IMatrixSource result, string type)
    {
        CancellationToken cancellation = response.HttpContext.RequestAborted;
        FileFormat format = type == Npy ? FileFormat.Npy : FileFormat.Csv;
        response.ContentType = type;
        if (type == Json)
        {
            await JsonVectors.WriteAsync(response.Body, result, cancellation);
        }
        else if (result.Shape.Entries <= BufferedEntries)
        {
            using MemoryStream buffer = new();
            MatrixFile.Write(buffer, format, result, cancellation);
            response.ContentLength = buffer.Length;
            await response.Body.WriteAsync(buffer.GetBuffer().AsMemory(0, (int)buffer.Length), cancellation);
        }
        else
        {
            // The writers block, so they get a thread of their own.
            response.HttpContext.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
            await OwnThread.Run(() => MatrixFile.Write(response.Body, format, result, cancellation));
        }
    }

    /// <summary>The range's parameters, such as a charset, rule out no type.</summary>
    private static IEnumerable<MediaTypeHeaderValue> ResultTypesIn(MediaTypeHeaderValue range) =>
        ResultTypes.Where(type => type.IsSubsetOf(new(range.MediaType)));
}

using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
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

    public static Task SendAsync<T>(this HttpResponse response, T document, int status = StatusCodes.Status200OK)
    {
        response.StatusCode = status;
        return response.WriteAsJsonAsync(document, ApiJson.Lenient, response.HttpContext.RequestAborted);
    }

    /// <summary>The type of result that the request's Accept header likes best.</summary>
    public static string ResultType(this HttpRequest request) =>
        AcceptHeader.Best(request, Json, Npy, Csv)
        ?? throw new ProblemException(ProblemDocument.NotAcceptable($"a result comes as {Json}, {Npy} or {Csv}"));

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
}

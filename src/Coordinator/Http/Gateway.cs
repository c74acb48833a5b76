using System.Diagnostics;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Plumb.Api;
using Plumb.Coordinator.Monitoring;

namespace Plumb.Coordinator.Http;

/// <summary>What every request passes through: the guard, the safety headers, the metrics, and failures as problem documents.</summary>
internal sealed class Gateway(RequestGuard guard, Telemetry telemetry, CancellationToken stopping)
{
    private const string ContentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        long start = Stopwatch.GetTimestamp();
        Endpoint? endpoint = context.GetEndpoint();
        IHeaderDictionary headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (ContentPolicy, "nosniff", "no-store");

        // The token is needed unless a route says otherwise.
        ProblemDocument? problem = guard.Check(context.Request, needsToken: endpoint?.Metadata.GetMetadata<IAllowAnonymous>() is null);
        if (problem is not null)
            telemetry.Log.Refused(context.Connection.RemoteIpAddress, problem.Detail);
        problem ??= await RunAsync(context, next);
        if (problem is not null)
            await AnswerAsync(context, problem);

        string route = endpoint is RouteEndpoint known ? $"{context.Request.Method} {known.RoutePattern.RawText}" : "other";
        telemetry.RequestAnswered(route, context.Response.StatusCode, Stopwatch.GetElapsedTime(start));
    }

    private static async Task AnswerAsync(HttpContext context, ProblemDocument problem)
    {
        HttpResponse response = context.Response;
        if (response.HasStarted)
        {
            // Only a broken connection can still tell the client that its result is not whole.
            context.Abort();
            return;
        }

        (response.StatusCode, response.ContentLength) = (problem.Status, null);
        if (problem.Status == StatusCodes.Status401Unauthorized)
            response.Headers.WWWAuthenticate = "Bearer";
        if (problem.Status == StatusCodes.Status429TooManyRequests)
            response.Headers.RetryAfter = "1";
        await response.WriteAsJsonAsync(problem, ApiJson.Lenient, "application/problem+json", CancellationToken.None);
    }

    private async Task<ProblemDocument?> RunAsync(HttpContext context, RequestDelegate next)
    {
        CancellationToken aborted = context.RequestAborted;
        using CancellationTokenSource either = CancellationTokenSource.CreateLinkedTokenSource(aborted, stopping);
        context.RequestAborted = either.Token;
        try
        {
            await next(context);
            return context.Response switch
            {
                { HasStarted: false, StatusCode: StatusCodes.Status404NotFound } => ProblemDocument.NotFound($"there is no route {context.Request.Path}; /openapi/v1.json lists them"),
                { HasStarted: false, StatusCode: StatusCodes.Status405MethodNotAllowed } => ProblemDocument.WrongMethod($"{context.Request.Path} takes {context.Response.Headers.Allow}, not {context.Request.Method}"),
                _ => null,
            };
        }
        catch (Exception error)
        {
            return stopping.IsCancellationRequested ? ProblemDocument.Stopping
                : aborted.IsCancellationRequested ? ProblemDocument.Cancelled("the client went away")
                : telemetry.Explain(error);
        }
        finally
        {
            context.RequestAborted = aborted;
        }
    }
}

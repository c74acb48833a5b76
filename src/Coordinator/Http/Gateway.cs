using System.Diagnostics;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Plumb.Api;
using Plumb.Coordinator.Monitoring;

namespace Plumb.Coordinator.Http;

/// <summary>
/// What every request passes through: the guard, the safety headers, the metrics, and failures as problem documents.
/// </summary>
internal sealed class Gateway(RequestGuard guard, Telemetry telemetry, CancellationToken stopping)
{
    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        long start = Stopwatch.GetTimestamp();
        Endpoint? endpoint = context.GetEndpoint();
        SetSafetyHeaders(context.Response.Headers);

        // The token is needed unless a route says otherwise.
        bool needsToken = endpoint?.Metadata.GetMetadata<IAllowAnonymous>() is null;
        ProblemDocument? problem = guard.Check(context.Request, needsToken);
        if (problem is null)
            problem = await RunAsync(context, next);
        else
            telemetry.Log.Refused(context.Connection.RemoteIpAddress, problem.Detail);

        if (problem is not null)
            await AnswerAsync(context, problem);

        string route = endpoint is RouteEndpoint known
            ? $"{context.Request.Method} {known.RoutePattern.RawText}"
            : "other";
        telemetry.RequestAnswered(route, context.Response.StatusCode, Stopwatch.GetElapsedTime(start));
    }

    private static void SetSafetyHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
    }

    /// <summary>The router refuses a request with a status alone. This gives the refusal its document.</summary>
    private static ProblemDocument? RoutingProblem(HttpRequest request, HttpResponse response)
    {
        if (response.HasStarted)
            return null;
        return response.StatusCode switch
        {
            StatusCodes.Status404NotFound =>
                ProblemDocument.NotFound($"there is no route {request.Path}; /openapi/v1.json lists them"),
            StatusCodes.Status405MethodNotAllowed =>
                ProblemDocument.WrongMethod($"{request.Path} takes {response.Headers.Allow}, not {request.Method}"),
            _ => null,
        };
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

        response.StatusCode = problem.Status;
        response.ContentLength = null;
        if (problem.Status == StatusCodes.Status401Unauthorized)
            response.Headers.WWWAuthenticate = "Bearer";
        if (problem.Status == StatusCodes.Status429TooManyRequests)
            response.Headers.RetryAfter = "1";
        await response.WriteAsJsonAsync(problem, ApiJson.Lenient, "application/problem+json", CancellationToken.None);
    }

    /// <summary>Runs the route, which sees the coordinator's stop as an aborted request.</summary>
    private async Task<ProblemDocument?> RunAsync(HttpContext context, RequestDelegate next)
    {
        CancellationToken aborted = context.RequestAborted;
        using CancellationTokenSource either = CancellationTokenSource.CreateLinkedTokenSource(aborted, stopping);
        context.RequestAborted = either.Token;
        try
        {
            await next(context);
            return RoutingProblem(context.Request, context.Response);
        }
        catch (Exception error)
        {
            if (stopping.IsCancellationRequested)
                return ProblemDocument.Stopping;
            if (aborted.IsCancellationRequested)
                return ProblemDocument.Cancelled("the client went away");
            return telemetry.Explain(error);
        }
        finally
        {
            context.RequestAborted = aborted;
        }
    }
}

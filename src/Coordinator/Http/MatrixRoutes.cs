using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Plumb.Api;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Plumb.Coordinator.Work;
using Plumb.Problem;

namespace Plumb.Coordinator.Http;

/// <summary>The routes under <c>/v1/matrices</c>.</summary>
internal sealed class MatrixRoutes(
    StateDirectory state, MatrixRegistry matrices, JobIntake intake, DirectRequests direct)
{
    private const string ReportHeader = "Plumb-Report";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapRead("/v1/matrices", context => context.Response.SendAsync(new MatrixList(matrices.List())));
        routes.MapRead("/v1/matrices/{name}", context => context.Response.SendAsync(matrices.Describe(Name(context))));
        routes.MapPut("/v1/matrices/{name}", LoadAsync);
        routes.MapDelete("/v1/matrices/{name}", DropAsync);
        routes.MapPost("/v1/matrices/{name}/project", context => SolveAsync(context, JobCommand.Project));
        routes.MapPost("/v1/matrices/{name}/lstsq", context => SolveAsync(context, JobCommand.Lstsq));
    }

    private static string Name(HttpContext context) => MatrixName.Check((string)context.GetRouteValue("name")!);

    /// <summary>Loading is a job like any other, so it outlives the connection and the coordinator.</summary>
    private async Task LoadAsync(HttpContext context)
    {
        string name = Name(context);
        Submission asked = SubmissionQuery.Read(context.Request.Query, JobCommand.Factor) with { Name = name };
        intake.Check(asked);
        int status = matrices.Contains(name) ? StatusCodes.Status200OK : StatusCodes.Status201Created;

        TrackedJob job = await AcceptUploadAsync(context, asked, name);
        await job.Finished.WaitAsync(context.RequestAborted);
        if (job.Record.Error is { } problem)
            throw new ProblemException(problem);

        context.Response.Headers.Location = $"/v1/matrices/{Uri.EscapeDataString(name)}";
        await context.Response.SendAsync(matrices.Describe(name), status);
    }

    private async Task<TrackedJob> AcceptUploadAsync(HttpContext context, Submission asked, string name)
    {
        using RequestBody body = new(context.Request, state);
        InputRecord matrix = await body.ReceiveAsync(Role.Matrix, name, durable: true);
        Dictionary<Role, InputRecord> uploads = new() { [Role.Matrix] = matrix };
        return await intake.AcceptAsync(JobId.New(), asked, uploads, context.RequestAborted);
    }

    private async Task DropAsync(HttpContext context)
    {
        string name = Name(context);
        await OwnThread.Run(() => matrices.Drop(name));
        context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private async Task SolveAsync(HttpContext context, JobCommand command)
    {
        Submission asked = SubmissionQuery.Read(context.Request.Query, command);
        string type = context.Request.ResultType();
        NamedMatrix? matrix = null;
        direct.Enter();
        try
        {
            matrix = matrices.Lease(Name(context));
            using RequestBody body = new(context.Request, state);
            InputRecord vectors = await body.ReceiveAsync(Role.Vectors, "the body", durable: false);
            using DirectAnswer answer = await direct.RunAsync(matrix, asked, vectors, context.RequestAborted);
            context.Response.Headers[ReportHeader] = answer.Report.GetRawText();
            await context.Response.SendResultAsync(answer.Result, type);
        }
        finally
        {
            direct.Leave();
            matrix?.Release();
        }
    }
}

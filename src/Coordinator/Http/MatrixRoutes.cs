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
internal sealed class MatrixRoutes(Workbench bench, MatrixRegistry matrices, JobIntake intake, DirectRequests direct)
{
    private const string ReportHeader = "Plumb-Report";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/v1/matrices", context => context.Response.SendAsync(new MatrixList(matrices.List())));
        routes.MapGet("/v1/matrices/{name}", context => context.Response.SendAsync(matrices.Describe(Name(context))));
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
        Submission submission = QueryOptions.ReadSubmission(context.Request.Query, JobCommand.Factor) with { Name = name };
        intake.Check(submission);
        bool replaces = matrices.Contains(name);
        TrackedJob job;
        using (RequestBody body = new(context.Request, bench.State))
            job = await intake.AcceptAsync(submission, new Dictionary<Role, InputRecord> { [Role.Matrix] = await body.ReceiveAsync(Role.Matrix, name, durable: true) }, context.RequestAborted);

        await job.Finished.WaitAsync(context.RequestAborted);
        if (job.Record.Error is { } problem)
            throw new ProblemException(problem);
        context.Response.Headers.Location = $"/v1/matrices/{Uri.EscapeDataString(name)}";
        await context.Response.SendAsync(matrices.Describe(name), replaces ? StatusCodes.Status200OK : StatusCodes.Status201Created);
    }

    private async Task DropAsync(HttpContext context)
    {
        string name = Name(context);
        await OwnThread.Run(() => matrices.Drop(name));
        context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private async Task SolveAsync(HttpContext context, JobCommand command)
    {
        Submission asked = QueryOptions.ReadSubmission(context.Request.Query, command);
        string type = context.Request.ResultType();
        NamedMatrix? matrix = null;
        direct.Enter();
        try
        {
            matrix = matrices.Lease(Name(context));
            using RequestBody body = new(context.Request, bench.State);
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

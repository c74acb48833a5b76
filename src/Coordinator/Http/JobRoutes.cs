using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Plumb.Api;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Plumb.Coordinator.Work;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;

namespace Plumb.Coordinator.Http;

/// <summary>The routes under <c>/v1/jobs</c>.</summary>
internal sealed class JobRoutes(StateDirectory state, JobBook jobs, JobQueue queue, JobIntake intake)
{
    private const string FactorType = "application/octet-stream";
    private const double LongestWaitSeconds = 60;

    // The text of a larger result is streamed with no length, so making it would add nothing to the headers.
    private const long MostBytesFormattedForHead = 1 << 20;

    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(10);

    private readonly PendingJobs _pending = new(jobs);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/v1/jobs", SubmitAsync);
        routes.MapRead("/v1/jobs", ListAsync);
        routes.MapRead("/v1/jobs/{id}", ShowAsync);
        routes.MapDelete("/v1/jobs/{id}", CancelAsync);
        routes.MapRead("/v1/jobs/{id}/result", SendResultAsync);
        routes.MapRead("/v1/jobs/{id}/residual", SendResidualAsync);
        routes.MapDelete("/v1/jobs/{id}/result", ForgetAsync);
    }

    private static async Task WaitAsync(TrackedJob job, TimeSpan patience, CancellationToken cancellation) =>
        await job.Finished.WaitAsync(patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>A client asks for a result's types before it knows the job, so only a refusal counts.</summary>
    private static string TypeOfFactor(HttpRequest request) => AcceptHeader.Refuses(request, FactorType)
        ? throw new ProblemException(ProblemDocument.NotAcceptable($"a factor comes as {FactorType}"))
        : FactorType;

    private static string Id(HttpContext context) => (string)context.GetRouteValue("id")!;

    private TrackedJob Find(HttpContext context) => jobs.Find(Id(context));

    private TrackedJob FindEnded(HttpContext context)
    {
        TrackedJob job = Find(context);
        if (job.IsFinished)
            return job;
        throw new ProblemException(ProblemDocument.Conflict(
            $"job {job.Record.Id} is still {ApiJson.Name(job.Record.State)}"));
    }

    private async Task SubmitAsync(HttpContext context)
    {
        if (context.Request.Query.Count > 0)
            throw new InvalidInputException("a job's options go in its JSON, not in the query");
        queue.CheckRoom();

        // An upload may come from a pipe whose writer takes its time.
        context.Features.Get<IHttpMinRequestBodyDataRateFeature>()?.MinDataRate = null;
        TrackedJob job = await _pending.AcceptAsync(context, id => ReceiveAsync(context, id));
        context.Response.Headers.Location = $"/v1/jobs/{job.Record.Id}";
        await context.Response.SendAsync(job.View(), StatusCodes.Status202Accepted);
    }

    private async Task<TrackedJob> ReceiveAsync(HttpContext context, string id)
    {
        using RequestBody body = new(context.Request, state);
        (Submission submission, Dictionary<Role, InputRecord> uploads) = await body.ReadJobAsync(intake.Check);
        return await intake.AcceptAsync(id, submission, uploads, context.RequestAborted);
    }

    /// <summary>Unfinished jobs come first, so that a limit never hides one behind those that ended.</summary>
    private Task ListAsync(HttpContext context)
    {
        QueryOptions query = new(context.Request.Query);
        int limit = query.Number<int>("limit") ?? int.MaxValue;
        query.RefuseOthers();
        IEnumerable<JobView> views = jobs.Newest()
            .OrderBy(job => job.IsFinished)
            .Take(limit)
            .Select(job => job.View() with { Note = null, Statistics = null });
        return context.Response.SendAsync(new JobList([.. views]));
    }

    private async Task ShowAsync(HttpContext context)
    {
        QueryOptions query = new(context.Request.Query);
        double seconds = Math.Min(query.Number<double>("wait") ?? 0, LongestWaitSeconds);
        query.RefuseOthers();
        TrackedJob job = Find(context);
        if (seconds > 0)
            await WaitAsync(job, TimeSpan.FromSeconds(seconds), context.RequestAborted);
        await context.Response.SendAsync(job.View());
    }

    private async Task CancelAsync(HttpContext context)
    {
        await _pending.WithdrawAsync(Id(context));
        TrackedJob job = Find(context);
        queue.Cancel(job);
        await WaitAsync(job, CancelPatience, context.RequestAborted);
        if (job.Record.State is JobState.Done or JobState.Failed)
        {
            throw new ProblemException(ProblemDocument.Conflict(
                $"job {job.Record.Id} cannot be cancelled: it has ended as {ApiJson.Name(job.Record.State)}"));
        }

        JobView view = job.View();
        int status = job.IsFinished ? StatusCodes.Status200OK : StatusCodes.Status202Accepted;
        await context.Response.SendAsync(view, status);
    }

    private async Task ForgetAsync(HttpContext context)
    {
        TrackedJob job = FindEnded(context);
        await OwnThread.Run(() => jobs.Forget(job));
        context.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private Task SendResultAsync(HttpContext context) => SendOutputAsync(context, "result", output => output.Result);

    private Task SendResidualAsync(HttpContext context) =>
        SendOutputAsync(context, "residual", output => output.Residual);

    private async Task SendOutputAsync(HttpContext context, string what, Func<JobOutput, StoredFile?> pick)
    {
        JobRecord job = FindEnded(context).Record;
        if (job.Output is null)
            throw new ProblemException(job.Error!);
        if (pick(job.Output) is not { } file)
        {
            throw new ProblemException(ProblemDocument.NotFound(
                $"the coordinator keeps no {what} of job {job.Id}; the job's document says where its results are"));
        }

        string type = job.Submission.Command == JobCommand.Factor
            ? TypeOfFactor(context.Request)
            : context.Request.ResultType();
        await SendFileAsync(context.Response, file, type, context.RequestAborted);
    }

    /// <summary>JSON and CSV are made from the stored .npy file; any other type is the file as it lies.</summary>
    private async Task SendFileAsync(
        HttpResponse response, StoredFile file, string type, CancellationToken cancellation)
    {
        string path = await OwnThread.Run(() => state.Files.Verify(file, "run the job again", cancellation));
        bool isHead = HttpMethods.IsHead(response.HttpContext.Request.Method);
        response.ContentType = type;
        if (type is Answers.Json or Answers.Csv)
        {
            if (isHead && file.Bytes > MostBytesFormattedForHead)
                return;
            using IMatrixSource result =
                MatrixFile.Open([new Shard(path)], ReadOptions.Default, state.Scratch, cancellation);
            await response.SendResultAsync(result, type);
            return;
        }

        response.ContentLength = file.Bytes;
        if (!isHead)
            await response.SendFileAsync(path, cancellation);
    }
}

using Microsoft.AspNetCore.Http;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using Plumb.Api;
using Plumb.Coordinator.State;
using Prometheus;

namespace Plumb.Coordinator.Monitoring;

/// <summary>Where events become log lines and metrics, and failures become problem documents.</summary>
internal sealed class Telemetry
{
    private static readonly double[] BucketSeconds =
        [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 600, 3600];

    private readonly Counter _jobs;
    private readonly Histogram _jobSeconds;
    private readonly Counter _requests;
    private readonly Histogram _requestSeconds;

    public Telemetry(ILogger log)
    {
        Log = log;
        MetricFactory metrics = Metrics.WithCustomRegistry(Registry);
        HistogramConfiguration seconds = new() { Buckets = BucketSeconds };
        _jobs = metrics.CreateCounter("plumb_jobs_ended_total", "Jobs that have ended.", "command", "state");
        _jobSeconds = metrics.CreateHistogram(
            "plumb_job_seconds", "Time from a job's acceptance to its end.", ["command"], seconds);
        _requests = metrics.CreateCounter("plumb_http_requests_total", "Requests answered.", "route", "code");
        _requestSeconds = metrics.CreateHistogram(
            "plumb_http_request_seconds", "Time to answer a request.", ["route"], seconds);
    }

    public ILogger Log { get; }

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public void JobAccepted(JobRecord job)
    {
        string command = ApiJson.Name(job.Submission.Command);
        Log.JobAccepted(job.Id, command, job.Inputs[Role.Matrix].Label);
    }

    public void JobEnded(JobRecord job)
    {
        string command = ApiJson.Name(job.Submission.Command);
        string state = ApiJson.Name(job.State);
        TimeSpan elapsed = (job.Finished - job.Created) ?? TimeSpan.Zero;
        double seconds = Math.Round(elapsed.TotalSeconds, digits: 3);
        _jobs.WithLabels(command, state).Inc();
        _jobSeconds.WithLabels(command).Observe(seconds);
        if (job is { State: JobState.Failed, Error: { } error })
            Log.JobFailed(job.Id, error.Detail);
        else
            Log.JobEnded(job.Id, state, seconds);
    }

    /// <param name="route">A route's pattern, never a path: labels must stay few.</param>
    public void RequestAnswered(string route, int status, TimeSpan elapsed)
    {
        _requests.WithLabels(route, $"{status}").Inc();
        _requestSeconds.WithLabels(route).Observe(elapsed.TotalSeconds);
    }

    public ProblemDocument Explain(Exception error) => error switch
    {
        ProblemException known => known.Problem,
        _ when StateFaults.IsDiskFull(error) => ProblemDocument.DiskFull(
            "the coordinator's disk is full; free some space under its --state-dir or --data-root, and try again"),
        InvalidInputException => ProblemDocument.BadInput(error.Message),
        NotConvergedException => ProblemDocument.NotConverged(error.Message),
        PlumbException => ProblemDocument.Unavailable(error.Message),
        BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } =>
            ProblemDocument.TooLarge($"{error.Message.TrimEnd('.')} (--max-body)"),
        BadHttpRequestException => ProblemDocument.BadInput(error.Message),
        OutOfMemoryException => ProblemDocument.Unavailable("the coordinator ran out of memory"),
        IOException or UnauthorizedAccessException or SqliteException =>
            ProblemDocument.Internal($"the coordinator cannot use its files: {error.Message}"),
        AggregateException { InnerException: { } inner } => Explain(inner),
        _ => Unexpected(error),
    };

    private ProblemDocument Unexpected(Exception error)
    {
        Log.InternalError(error);
        return ProblemDocument.Internal(
            $"internal error in the coordinator ({error.GetType().Name}: {error.Message}); its log has the trace");
    }
}

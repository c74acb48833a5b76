using System.Text.Json;
using System.Text.Json.Nodes;
using Plumb.Api;
using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Client;
using Plumb.Client.Http;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Remote;

/// <summary>What load, drop, status, jobs, cancel and fetch do.</summary>
internal sealed class ClientActions(string url, Terminal terminal) : IDisposable
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private readonly ClusterClient _client = ClusterCalls.Connect(url, terminal);
    private readonly CancellationToken _cancellation = terminal.Cancellation;

    public void Load(string name, JobRequest request, string? reportPath, bool detach, bool quiet)
    {
        OutputPaths paths = new(Result: null, Residual: null, reportPath);
        paths.Check([request.Matrix.Name]);
        if (detach && reportPath is not null)
            throw BadInput("a detached job writes no file on this machine; give --report to 'plumb fetch'");
        using ProgressDisplay? display = JobRun.OpenDisplay(terminal, quiet);
        ClusterRequest load = RemoteSteps.Request(request, Bare(name));
        if (detach)
        {
            ClusterJob job = _client.SubmitAsync(load, RemoteProgress.For(display), _cancellation).Await();
            display?.Dispose();
            terminal.Text.WriteLine(job.Id);
            return;
        }

        ClusterResult done = _client.RunAsync(load, RemoteProgress.For(display), _cancellation).Await();
        Deliver(done, paths, display, quiet);
    }

    public void Fetch(string id, OutputPaths paths, bool quiet)
    {
        ClusterJob job = _client.GetJobAsync(id, _cancellation).Await();
        if (paths.HasClusterPath)
            throw BadInput("fetch writes on this machine; a data: path goes on the command that starts the job");
        paths.Check([], resultIsMatrix: job.Command != JobCommand.Factor);
        using ProgressDisplay? display = JobRun.OpenDisplay(terminal, quiet);
        ClusterResult done = job.WaitAsync(RemoteProgress.For(display), _cancellation).Await();
        done.RequireKept(result: paths.Result is not null, residual: paths.Residual is not null);
        Deliver(done, paths, display, quiet);
    }

    public void Drop(string name) => _client.DropAsync(Bare(name), _cancellation).Await();

    public void Status(bool json)
    {
        if (!json)
        {
            Listings.Status(terminal.Text, Get<ClusterView>(Routes.Cluster), Get<MatrixList>(Routes.Matrices).Matrices);
            return;
        }

        JsonObject status = Get<JsonObject>(Routes.Cluster);
        status["matrices"] = Get<JsonObject>(Routes.Matrices)["matrices"]?.DeepClone();
        Print(status);
    }

    public void Jobs(bool json)
    {
        if (json)
            Print(Get<JsonObject>(Routes.Jobs));
        else
            Listings.Jobs(terminal.Text, Get<JobList>(Routes.Jobs).Jobs);
    }

    public void Cancel(string id, bool json)
    {
        JsonObject job = _client.GetJobAsync(id, _cancellation).Await().RequestCancelAsync(_cancellation).Await();
        if (json)
            Print(job);
        else if ((string?)job["state"] == ApiJson.Name(JobState.Cancelled))
            terminal.Error.WriteLine($"job {id} is cancelled");
        else
            terminal.Error.WriteLine($"job {id} is stopping");
    }

    public void Dispose() => _client.Dispose();

    private static CommandException BadInput(string message) => new(ExitCode.BadInput, message);

    /// <summary>NAME, from NAME or @NAME.</summary>
    private static string Bare(string name) => MatrixName.Check(name is ['@', .. var rest] ? rest : name);

    /// <summary>What stands before the summary, if the job left something on the cluster.</summary>
    private static string SummaryPrefix(JobView job)
    {
        if (job.Name is { } name)
            return $"@{name}: ";
        return Submission.IsShared(job.Result) ? $"{job.Result}: " : "";
    }

    private T Get<T>(string route) => _client.GetAsync<T>(route, _cancellation).Await();

    private void Print(JsonNode document) => terminal.Text.WriteLine(document.ToJsonString(Indented));

    /// <summary>The report is the job's own, with the time that it took and not the time since.</summary>
    private void Deliver(ClusterResult done, OutputPaths paths, ProgressDisplay? display, bool quiet)
    {
        RunReport report = done.Run;
        display?.Writing();
        using JobOutcome outcome = RemoteSteps.Fetch(done, paths.Residual is not null, _cancellation);
        using StagedOutputs outputs = new(terminal);
        outputs.AddResults(outcome, paths);
        outputs.AddReport(paths.Report, report);
        display?.Dispose();
        outputs.Commit();
        foreach (string warning in report.Warnings)
            terminal.Warn(warning);
        if (quiet)
            return;
        string summary = Summary.Of(report, hasError: done.View.Command != JobCommand.Factor);
        terminal.Error.WriteLine(Failure.OneLine(SummaryPrefix(done.View)) + summary);
    }
}

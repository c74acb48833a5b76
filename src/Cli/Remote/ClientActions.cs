using System.Text.Json;
using System.Text.Json.Nodes;
using Plumb.Api;
using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Remote;

/// <summary>What load, drop, status, jobs, cancel and fetch do.</summary>
internal sealed class ClientActions(ClusterClient client, Terminal terminal)
{
    private readonly CancellationToken _cancellation = terminal.Cancellation;

    public void Load(string name, JobRequest request, string? reportPath, bool detach, bool quiet)
    {
        OutputPaths paths = new(null, null, reportPath);
        paths.Check([request.Matrix.Name]);
        if (detach && reportPath is not null)
            throw new CommandException(ExitCode.BadInput, "a detached job writes no file on this machine; give --report to 'plumb fetch'");
        using ProgressDisplay? display = Display(quiet);
        RemoteJob job = RemoteJob.Submit(client, request, Bare(name), _cancellation);
        if (detach)
        {
            display?.Dispose();
            terminal.Text.WriteLine(job.Id);
            return;
        }

        Deliver(job, job.Attend(display, _cancellation), paths, display, quiet);
    }

    public void Fetch(string id, OutputPaths paths, bool quiet)
    {
        RemoteJob job = new(client, id);
        JobView view = job.Look(_cancellation);
        if (JobInput.IsClusterPath(paths.Result) || JobInput.IsClusterPath(paths.Residual))
            throw new CommandException(ExitCode.BadInput, "fetch writes on this machine; a data: path goes on the command that starts the job");
        paths.Check([], resultIsMatrix: view.Command != JobCommand.Factor);
        using ProgressDisplay? display = Display(quiet);
        view = job.Wait(display, _cancellation);
        RequireKept(paths.Result, view.Result, "result");
        RequireKept(paths.Residual, view.Residual, "residual");
        Deliver(job, view, paths, display, quiet);

        void RequireKept(string? wanted, string? place, string what)
        {
            if (wanted is not null && (place is null || Submission.IsShared(place)))
                throw new CommandException(ExitCode.BadInput, place is null ? $"job {id} has no {what}" : $"job {id} wrote its {what} to {place}");
        }
    }

    public void Drop(string name) => client.Delete(ClusterClient.Route("matrices", Bare(name)), _cancellation);

    public void Status(bool json)
    {
        if (!json)
        {
            Listings.Status(terminal.Text, client.Get<ClusterView>("v1/cluster", _cancellation), client.Get<MatrixList>("v1/matrices", _cancellation).Matrices);
            return;
        }

        JsonObject status = client.Get<JsonObject>("v1/cluster", _cancellation);
        status["matrices"] = client.Get<JsonObject>("v1/matrices", _cancellation)["matrices"]?.DeepClone();
        Print(status);
    }

    public void Jobs(bool json)
    {
        if (json)
            Print(client.Get<JsonObject>("v1/jobs", _cancellation));
        else
            Listings.Jobs(terminal.Text, client.Get<JobList>("v1/jobs", _cancellation).Jobs);
    }

    public void Cancel(string id, bool json)
    {
        JsonObject job = client.Call<JsonObject>(HttpMethod.Delete, ClusterClient.Route("jobs", id), _cancellation);
        if (json)
            Print(job);
        else
            terminal.Error.WriteLine($"job {id} {((string?)job["state"] == ApiJson.Name(JobState.Cancelled) ? "is cancelled" : "is stopping")}");
    }

    private static string Bare(string name) => MatrixName.Check(name is ['@', .. var rest] ? rest : name);

    private ProgressDisplay? Display(bool quiet) => terminal.ErrorIsScreen && !quiet && terminal.Variable("TERM") != "dumb" ? new(terminal) : null;

    private void Print(JsonNode document) => terminal.Text.WriteLine(document.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }));

    /// <summary>The report is the job's own, with the time that it took and not the time since.</summary>
    private void Deliver(RemoteJob job, JobView view, OutputPaths paths, ProgressDisplay? display, bool quiet)
    {
        RunReport report = ReportJson.Read(view.Report!.Value);
        display?.Writing();
        using JobOutcome outcome = job.Fetch(view, wantResidual: paths.Residual is not null, _cancellation);
        using StagedOutputs outputs = new(terminal);
        outputs.AddResults(outcome, paths);
        outputs.AddReport(paths.Report, report);
        display?.Dispose();
        outputs.Commit();
        foreach (string warning in report.Warnings)
            terminal.Warn(warning);
        string place = view.Name is { } name ? $"@{name}: " : Submission.IsShared(view.Result) ? $"{view.Result}: " : "";
        if (!quiet)
            terminal.Error.WriteLine(Failure.OneLine(place) + Summary.Of(report, hasError: view.Command != JobCommand.Factor));
    }
}

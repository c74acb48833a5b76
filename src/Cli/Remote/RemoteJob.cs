using System.Diagnostics;
using Plumb.Api;
using Plumb.Cli.Backends;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Coordinator.Queue;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Remote;

/// <summary>A job that a coordinator has accepted. The job outlives a restart of the coordinator, and so does the wait for it.</summary>
internal sealed class RemoteJob(ClusterClient client, string id)
{
    private static readonly TimeSpan RestartPatience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    private readonly string _route = ClusterClient.Route("jobs", id);

    public string Id => id;

    public static RemoteJob Submit(ClusterClient client, JobRequest request, string? name, CancellationToken cancellation) =>
        new(client, client.Post<JobView>("v1/jobs", JobForm.Build(request, name), cancellation).Id);

    public JobView Look(CancellationToken cancellation) => client.Get<JobView>(_route, cancellation);

    /// <summary>Returns the job once it is done, and throws its error if it ends otherwise.</summary>
    public JobView Wait(IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        string route = $"{_route}?wait={(progress is null ? "10" : "0.2")}";
        while (true)
        {
            JobView job = Persist(() => client.Get<JobView>(route, cancellation), cancellation);
            if (job.Error is { } problem)
                throw new CommandException((ExitCode)problem.ExitCode, problem.Detail);
            if (job.State == JobState.Done)
                return job;
            if (Enum.TryParse(job.Phase, ignoreCase: true, out Phase phase))
                progress?.Report(new(phase, job.Progress, phase == Phase.Refine ? job.Corrections.Count + 1 : 0));
            else
                (progress as ProgressDisplay)?.Show(job.Phase switch { null => "Queued", TrackedJob.LoadPhase => "Load", _ => "Store" }, job.Progress > 0 ? job.Progress : null);
        }
    }

    /// <summary>As <see cref="Wait"/>, for the command that owns the job: Ctrl-C cancels the job too.</summary>
    public JobView Attend(IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        try
        {
            return Wait(progress, cancellation);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            using CancellationTokenSource limit = new(CancelPatience);
            client.Delete(_route, limit.Token);
            throw;
        }
    }

    /// <summary>Brings what the coordinator keeps of a job that is done into a temporary folder.</summary>
    public JobOutcome Fetch(JobView job, bool wantResidual, CancellationToken cancellation)
    {
        RunReport report = ReportJson.Read(job.Report!.Value);
        DownloadFolder folder = new();
        try
        {
            string? result = Download(job.Result, "result"), residual = wantResidual ? Download(job.Residual, "residual") : null;
            bool isFactor = job.Command == JobCommand.Factor;
            return new(report.Job, report.Workers, report.LoadSeconds, report.Warnings)
            {
                Result = isFactor ? null : Read(result),
                Residual = Read(residual),
                WriteFactor = isFactor && result is not null ? stream => Copy(result, stream) : null,
                Statistics = job.Statistics is { } statistics ? ReportJson.ReadStatistics(statistics) : null,
                Resources = folder,
            };
        }
        catch
        {
            folder.Dispose();
            throw;
        }

        MatrixData? Read(string? path) => path is null ? null : MatrixFile.Read([path], ReadOptions.Default, cancellation);

        string? Download(string? place, string what) => place is null || Submission.IsShared(place) ? null : Persist(
            () =>
            {
                string path = Path.Combine(folder.Root, what);
                client.Download($"{_route}/{what}", path, cancellation);
                return path;
            },
            cancellation);
    }

    private static void Copy(string path, Stream target)
    {
        using FileStream file = File.OpenRead(path);
        file.CopyTo(target);
    }

    private T Persist<T>(Func<T> call, CancellationToken cancellation)
    {
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                return call();
            }
            catch (UnreachableException error)
            {
                if ((outage ??= Stopwatch.StartNew()).Elapsed > RestartPatience)
                    throw new CommandException(ExitCode.Cluster, $"{error.Message}; when it is back, 'plumb fetch {id}' gets the result", error);
                cancellation.WaitHandle.WaitOne(RetryPause);
                cancellation.ThrowIfCancellationRequested();
            }
            catch (CommandException error) when (outage is not null && error.Code == ExitCode.BadInput)
            {
                throw new CommandException(ExitCode.Cluster, $"the coordinator came back without job {id}; only with --state-dir do jobs outlast a restart", error);
            }
        }
    }

    private sealed class DownloadFolder : IDisposable
    {
        public string Root { get; } = Directory.CreateTempSubdirectory("plumb-result-").FullName;

        public void Dispose() => Directory.Delete(Root, recursive: true);
    }
}

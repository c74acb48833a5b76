using Plumb.Api;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Client.Http;
using Plumb.Client.Jobs;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>Translates between the command's request, progress and outcome, and the client's jobs.</summary>
internal static class RemoteSteps
{
    private const string StandardInput = "-";

    /// <param name="name">The name to keep the matrix under, for a load.</param>
    public static RemoteJob Submit(
        Connection connection, JobRequest request, string? name, CancellationToken cancellation)
    {
        if (request.OperatorAssemblies.Count > 0)
        {
            throw new CommandException(
                ExitCode.BadInput, "a cluster takes no code from a job; give --operators to each 'plumb node'");
        }

        JobForm form = new(Submission.For(request.Spec) with
        {
            Name = name,
            Read = request.Reading with { Threads = null },
            Output = JobInput.IsClusterPath(request.ResultPath) ? request.ResultPath : null,
            ResidualOutput = JobInput.IsClusterPath(request.ResidualPath) ? request.ResidualPath : null,
        });
        foreach ((Role role, JobInput input) in request.Inputs)
            Add(form, role, input);
        return RemoteJob.SubmitAsync(connection, form, cancellation).Await();
    }

    public static Action<JobView>? Watcher(IProgress<ProgressUpdate>? progress) =>
        progress is null ? null : job => Show(job, progress);

    public static JobOutcome Fetch(RemoteJob job, JobView done, bool wantResidual, CancellationToken cancellation)
    {
        RunReport report = ReportJson.Read(done.Report!.Value);
        bool isFactor = done.Command == JobCommand.Factor;
        JobFiles files = job.DownloadAsync(done, wantResidual, cancellation).Await();
        try
        {
            return new(report.Job, report.Workers, report.LoadSeconds, report.Warnings)
            {
                Result = isFactor ? null : Read(files.Result, cancellation),
                Residual = Read(files.Residual, cancellation),
                WriteFactor = isFactor && files.Result is { } path ? stream => Copy(path, stream) : null,
                Statistics = done.Statistics is { } statistics ? ReportJson.ReadStatistics(statistics) : null,
                Resources = files,
            };
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    private static void Add(JobForm form, Role role, JobInput input)
    {
        string label = input.Name == StandardInput ? "standard input" : input.Name;
        if (input.Data is { } data)
            form.AddMatrix(role, label, data);
        else if (input.Name == StandardInput)
            form.Add(role, label, new FileContent(input.Name, bytes: 0, Console.OpenStandardInput));
        else if (input.IsPath)
            form.AddFiles(role, input.Name);
        else
            form.AddAddress(role, input.Name);
    }

    private static void Show(JobView job, IProgress<ProgressUpdate> progress)
    {
        if (Enum.TryParse(job.Phase, ignoreCase: true, out Phase phase))
        {
            int step = phase == Phase.Refine ? job.Corrections.Count + 1 : 0;
            progress.Report(new(phase, job.Progress, step));
        }
        else if (progress is ProgressDisplay display)
        {
            string stage = job.Phase switch
            {
                null => "Queued",
                JobView.LoadPhase => "Load",
                _ => "Store",
            };
            display.Show(stage, job.Progress > 0 ? job.Progress : null);
        }
    }

    private static MatrixData? Read(string? path, CancellationToken cancellation) =>
        path is null ? null : MatrixFile.Read([new Shard(path)], ReadOptions.Default, cancellation);

    private static void Copy(string path, Stream target)
    {
        using FileStream file = File.OpenRead(path);
        file.CopyTo(target);
    }
}

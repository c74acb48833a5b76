using Plumb.Cli.Shell;
using Plumb.Client;
using Plumb.Client.Jobs;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Cli.Backends;

/// <summary>Translates between the command's request and outcome, and the client's.</summary>
internal static class RemoteSteps
{
    private const string StandardInput = "-";

    /// <param name="name">The name to keep the matrix under, for a load.</param>
    public static ClusterRequest Request(JobRequest request, string? name = null)
    {
        if (request.OperatorAssemblies.Count > 0)
        {
            throw new CommandException(
                ExitCode.BadInput, "a cluster takes no code from a job; give --operators to each 'plumb node'");
        }

        var inputs = request.Inputs.ToDictionary(pair => pair.Key, pair => Input(pair.Value));
        return new(request.Spec, inputs, request.Reading with { Threads = null })
        {
            Name = name,
            Output = JobInput.IsClusterPath(request.ResultPath) ? request.ResultPath : null,
            ResidualOutput = JobInput.IsClusterPath(request.ResidualPath) ? request.ResidualPath : null,
        };
    }

    public static JobOutcome Fetch(ClusterResult done, bool wantResidual, CancellationToken cancellation)
    {
        RunReport report = done.Run;
        bool isFactor = done.View.Command == JobCommand.Factor;
        JobFiles files = done.DownloadAsync(wantResidual, cancellation).Await();
        try
        {
            return new(report.Job, report.Workers, report.LoadSeconds, report.Warnings)
            {
                Result = isFactor ? null : Read(files.Result, cancellation),
                Residual = Read(files.Residual, cancellation),
                WriteFactor = isFactor && files.Result is { } path ? stream => Copy(path, stream) : null,
                Statistics = done.View.Statistics is { } json ? ReportJson.ReadStatistics(json) : null,
                Resources = files,
            };
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    private static ClusterInput Input(JobInput input)
    {
        string label = input.Name == StandardInput ? "standard input" : input.Name;
        if (input.Data is { } data)
            return ClusterInput.FromData(label, data);
        if (input.Name == StandardInput)
            return ClusterInput.FromStream(label, Console.OpenStandardInput);
        return ClusterInput.From(input.Name);
    }

    private static MatrixData? Read(string? path, CancellationToken cancellation) =>
        path is null ? null : MatrixFile.Read([new Shard(path)], ReadOptions.Default, cancellation);

    private static void Copy(string path, Stream target)
    {
        using FileStream file = File.OpenRead(path);
        file.CopyTo(target);
    }
}

using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Formats;

namespace Plumb.Cli.Computing;

/// <summary>The options of every computing command: where the job runs, how, and where its outputs go.</summary>
internal sealed class RunFlags
{
    /// <summary>Each is an actor system with its own threads and port, in this one process.</summary>
    private const int MaxWorkers = 64;

    private const string ResultHelp =
        "Where the result goes, in the format of its extension. Default: standard output, as CSV.";

    private readonly Option<string?> _output;
    private readonly Option<string?> _report = ReportFlag();
    private readonly Option<bool> _quiet = QuietFlag();

    private readonly Option<string?> _workers =
        Flag.Text("--workers", "N", "Run on a cluster of N worker nodes inside this process.");

    private readonly Option<string?> _cluster =
        Flag.Text("--cluster", "URL", "Run on the cluster at URL. Default: PLUMB_CLUSTER.");

    private readonly Option<bool> _detach = Flag.Switch("--detach", "Print the cluster job's id and return.");
    private readonly MethodFlags _method;
    private readonly ReadFlags _reading;

    public RunFlags(Command command, string outputHelp = ResultHelp)
    {
        _output = OutputFlag(outputHelp);
        foreach (Option option in (Option[])[_output, _report, _quiet, _workers, _cluster, _detach])
            command.Add(option);
        _method = new(command);
        _reading = new(command);
    }

    public static Option<string?> OutputFlag(string help = ResultHelp) => Flag.Text("--output", "FILE", help, "-o");

    public static Option<string?> ReportFlag() =>
        Flag.Text("--report", "FILE", "Write the rank, the error estimate and the timings as JSON.");

    public static Option<bool> QuietFlag() => Flag.Switch("--quiet", "No summary and no progress.");

    public static string? ClusterOfEnvironment(Terminal terminal) =>
        terminal.Variable("PLUMB_CLUSTER") is { Length: > 0 } url ? url : null;

    public JobRun Read(ParseResult parsed, Terminal terminal, string? residualPath = null)
    {
        int? workers = (int?)parsed.Whole(_workers, 1, MaxWorkers);
        string? cluster = parsed.GetValue(_cluster);
        if (workers is not null && cluster is not null)
        {
            throw new CommandException(
                ExitCode.BadInput, "--workers starts a cluster of its own, so it does not go with --cluster");
        }

        if (workers is null)
            cluster ??= ClusterOfEnvironment(terminal);
        bool detach = parsed.GetValue(_detach);
        var paths = OutputPaths.Of(parsed.GetValue(_output), residualPath, parsed.GetValue(_report));
        if (cluster is null)
            RefuseWhatNeedsCluster(detach, paths);

        FactorOptions options = _method.Read(parsed);
        ReadOptions reading = _reading.Read(parsed) with { Threads = options.Threads };
        return new(terminal, options, reading, paths, parsed.GetValue(_quiet))
        {
            Workers = workers,
            Cluster = cluster,
            Detach = detach,
        };
    }

    private static void RefuseWhatNeedsCluster(bool detach, OutputPaths paths)
    {
        if (detach)
            throw new CommandException(ExitCode.BadInput, "--detach needs --cluster URL, where the job can go on");
        if (paths.HasClusterPath)
        {
            throw new CommandException(
                ExitCode.BadInput,
                "an output named data:PATH goes under a cluster's data root; "
                + "add --cluster URL, or write ./data:… for a file here");
        }
    }
}

using System.CommandLine;
using Plumb.Cli.Backends;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Computing;

/// <summary>The options of every computing command: where the job runs, how, and where its outputs go.</summary>
internal sealed class RunFlags
{
    private const int MaxWorkers = 64;

    private readonly Option<string?> _output;
    private readonly Option<string?> _report = Flag.Text("--report", "FILE", "Write the rank, the error estimate and the timings as JSON.");
    private readonly Option<string?> _workers = Flag.Text("--workers", "N", "Run on a cluster of N worker nodes inside this process.");
    private readonly Option<string?> _cluster = Flag.Text("--cluster", "URL", "Run on the cluster at URL. Default: PLUMB_CLUSTER.");
    private readonly Option<bool> _detach = Flag.Switch("--detach", "Print the cluster job's id and return.");
    private readonly Option<bool> _quiet = Flag.Switch("--quiet", "No summary and no progress.");
    private readonly MethodFlags _method;
    private readonly ReadFlags _reading;

    public RunFlags(Command command, string outputHelp = "Where the result goes, in the format of its extension. Default: standard output, as CSV.")
    {
        _output = Flag.Text("--output", "FILE", outputHelp, "-o");
        foreach (Option option in (Option[])[_output, _report, _quiet, _workers, _cluster, _detach])
            command.Add(option);
        _method = new(command);
        _reading = new(command);
    }

    public JobRun Read(ParseResult parsed, Terminal terminal, string? residualPath = null)
    {
        int? workers = (int?)parsed.Whole(_workers, 1, MaxWorkers);
        string? cluster = parsed.GetValue(_cluster);
        if (workers is not null && cluster is not null)
            throw new CommandException(ExitCode.BadInput, "--workers starts a cluster of its own, so it does not go with --cluster");
        if (workers is null && terminal.Variable("PLUMB_CLUSTER") is { Length: > 0 } fromEnvironment)
            cluster ??= fromEnvironment;

        string? output = parsed.GetValue(_output);
        OutputPaths paths = new(output == "-" ? null : output, residualPath, parsed.GetValue(_report));
        if (cluster is null && parsed.GetValue(_detach))
            throw new CommandException(ExitCode.BadInput, "--detach needs --cluster URL, where the job can go on");
        if (cluster is null && (JobInput.IsClusterPath(paths.Result) || JobInput.IsClusterPath(paths.Residual)))
            throw new CommandException(ExitCode.BadInput, "an output named data:PATH goes under a cluster's data root; add --cluster URL, or write ./data:… for a file here");

        FactorOptions options = _method.Read(parsed);
        return new(terminal, options, _reading.Read(parsed) with { Threads = options.Threads }, paths, parsed.GetValue(_quiet))
        {
            Workers = workers,
            Cluster = cluster,
            Detach = parsed.GetValue(_detach),
        };
    }
}

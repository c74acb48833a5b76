using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Coordinator.Service;
using Plumb.Coordinator.Settings;
using Plumb.Protocol;

namespace Plumb.Cli.Hosting;

/// <summary><c>plumb coordinator</c>: serves until Ctrl-C or SIGTERM.</summary>
internal sealed class CoordinatorCommand
{
    public const string DefaultHttp = "127.0.0.1:7400";

    private const string DefaultListen = "127.0.0.1:7401";

    /// <summary>A wait is counted in milliseconds, in an int.</summary>
    private const int MostSeconds = int.MaxValue / 1000;

    /// <summary>Over a century, and far from where a date would overflow.</summary>
    private const double MostHours = 1_000_000;

    private readonly Command _command =
        new("coordinator", "Run a cluster's coordinator, with its HTTP API and dashboard. Its token is PLUMB_TOKEN.");

    private readonly Option<string?> _http =
        Flag.Text("--http", "HOST:PORT", $"The address of the API and the dashboard. Default: {DefaultHttp}.");

    private readonly Option<string?> _stateDirectory =
        Flag.Text("--state-dir", "DIR", "Where matrices, jobs and results outlast a restart. Default: nowhere.");

    private readonly Option<string?> _dataRoot =
        Flag.Text("--data-root", "DIR", "A folder shared with the nodes, whose files jobs name as data:PATH.");

    private readonly Option<string[]> _allowHost = new("--allow-host")
    {
        HelpName = "NAME",
        Description = "Another host name that HTTP requests may use. May be repeated.",
    };

    private readonly Option<string?> _workerWait =
        Flag.Text("--worker-wait", "SECONDS", "How long a job waits while there is no node. Default: 60.");

    private readonly Option<string?> _maxBody = Flag.Text("--max-body", "SIZE", "The largest request. Default: 1TiB.");

    private readonly Option<string?> _maxQueue =
        Flag.Text("--max-queue", "N", "The most unfinished jobs, and the most waiting requests. Default: 256.");

    private readonly Option<string?> _keepHours =
        Flag.Text("--keep-hours", "H", "How long a finished job and its result are kept. Default: 24.");

    private readonly Option<string?> _keepJobs =
        Flag.Text("--keep-jobs", "N", "How many finished jobs are kept. Default: 1000.");

    private readonly Option<string?> _log = Flag.Text(
        "--log", "text|json", "The form of the log on standard error. Default: text on a terminal, else json.");

    private readonly NetworkFlags _network;

    private CoordinatorCommand()
    {
        foreach (Option option in (Option[])[_http, _stateDirectory, _dataRoot])
            _command.Add(option);
        _network = new(_command, DefaultListen);
        foreach (Option option in (Option[])[_allowHost, _workerWait, _maxBody, _maxQueue, _keepHours, _keepJobs, _log])
            _command.Add(option);
    }

    public static Command Create(Terminal terminal)
    {
        CoordinatorCommand coordinator = new();
        coordinator._command.SetAction(parsed => coordinator.Run(parsed, terminal));
        return coordinator._command.WithExamples(
            "plumb coordinator --state-dir state",
            "PLUMB_TOKEN=… plumb coordinator --http 0.0.0.0:7400 --listen head:7401 --tls certs "
            + "--state-dir /var/lib/plumb");
    }

    private static string? ReadToken(Terminal terminal)
    {
        // An empty token is most likely a secret that failed to load, and must not open the doors.
        string? token = terminal.Variable("PLUMB_TOKEN")?.Trim();
        if (token is "")
            throw new CommandException(ExitCode.BadInput, "PLUMB_TOKEN is empty; give it a value, or unset it");
        return token;
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        ServiceOptions options = Read(parsed, terminal);
        bool logsJson = parsed.Choice(_log) switch
        {
            null => !terminal.ErrorIsScreen,
            0 => false,
            _ => true,
        };
        ServiceHost.RunAsync(options, logsJson, terminal.Cancellation).GetAwaiter().GetResult();
    }

    private ServiceOptions Read(ParseResult parsed, Terminal terminal)
    {
        var http = HostPort.Parse(parsed.GetValue(_http) ?? DefaultHttp);
        ServiceOptions usual = new(http, _network.Read(parsed, HostPort.Parse(DefaultListen)));
        string? stateDirectory = parsed.GetValue(_stateDirectory);
        if (stateDirectory is "")
            throw new CommandException(ExitCode.BadInput, "--state-dir is empty");
        return usual with
        {
            StateDirectory = stateDirectory,
            DataRoot = parsed.GetValue(_dataRoot),
            Token = ReadToken(terminal),
            AllowedHosts = parsed.GetValue(_allowHost) ?? [],
            WorkerWait = parsed.Number(_workerWait, 0) is { } seconds
                ? TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds))
                : usual.WorkerWait,
            Limits = ReadLimits(parsed, usual.Limits),
        };
    }

    private ServiceLimits ReadLimits(ParseResult parsed, ServiceLimits usual) => usual with
    {
        BodyBytes = parsed.GetValue(_maxBody) is { } size ? ByteSize.Parse(size) : usual.BodyBytes,
        QueueDepth = (int?)parsed.Whole(_maxQueue, 1, int.MaxValue) ?? usual.QueueDepth,
        KeepFor = parsed.Number(_keepHours, 0) is { } hours
            ? TimeSpan.FromHours(Math.Min(hours, MostHours))
            : usual.KeepFor,
        KeepJobs = (int?)parsed.Whole(_keepJobs, 1, int.MaxValue) ?? usual.KeepJobs,
    };
}

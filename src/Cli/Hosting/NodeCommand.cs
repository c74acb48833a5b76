using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Node;
using Plumb.Node.Settings;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Cli.Hosting;

/// <summary><c>plumb node</c>.</summary>
internal sealed class NodeCommand
{
    private readonly Command _command = new("node", "Run a worker node of a cluster, until Ctrl-C or SIGTERM.");

    private readonly Option<string> _join = new("--join")
    {
        HelpName = "HOST:PORT",
        Description = "The coordinator's --listen address.",
        Required = true,
    };

    private readonly Option<string?> _stateDirectory = Flag.Text(
        "--state-dir",
        "DIR",
        "Where named matrices outlast a restart, and blocks beyond --memory go. Default: the temporary folder, "
        + "for those blocks alone.");

    private readonly Option<string?> _dataRoot = Flag.Text(
        "--data-root",
        "DIR",
        "The shared folder from which nodes read their own blocks, and to which they write results.");

    private readonly Option<string?> _memory =
        Flag.Text("--memory", "SIZE", "Memory for blocks and work, such as 8GiB. Default: half of the machine's.");

    private readonly Option<string?> _threads =
        Flag.Text("--threads", "N", "Threads for each job. Default: all cores.");

    private readonly Option<string[]> _operators = OperatorAssemblies.Flag();
    private readonly NetworkFlags _network;

    private NodeCommand(Terminal terminal)
    {
        foreach (Option option in (Option[])[_join, _stateDirectory, _dataRoot, _memory, _threads, _operators])
            _command.Add(option);
        _network = new(_command, "a free port, on the address that leads to the coordinator");
        _command.SetAction(parsed => Run(parsed, terminal));
    }

    public static Command Create(Terminal terminal) => new NodeCommand(terminal)._command.WithExamples(
        "plumb node --join 127.0.0.1:7401",
        "plumb node --join head.example.org:7401 --tls certs --memory 48GiB --state-dir /var/lib/plumb");

    /// <summary>Connecting a datagram socket sends nothing; it only makes the system choose a route.</summary>
    private static HostPort FreePortTowards(HostPort coordinator)
    {
        try
        {
            IPAddress target = coordinator.Resolve();
            using Socket socket = new(target.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(target, coordinator.Port);
            return new(((IPEndPoint)socket.LocalEndPoint!).Address.ToString(), 0);
        }
        catch (SocketException)
        {
            // The coordinator's name may not exist until it has started.
            return new("0.0.0.0", 0);
        }
    }

    private static string LogLine(Severity severity, string message)
    {
        string level = severity.ToString().ToLowerInvariant();
        return $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ} {level}: {Failure.OneLine(message)}";
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        HostPort coordinator = ReadCoordinator(parsed);
        NetworkOptions network = ReadNetwork(parsed, coordinator);
        NodeOptions defaults = new(coordinator, network);
        NodeOptions options = defaults with
        {
            MemoryBytes = parsed.GetValue(_memory) is { } memory ? ByteSize.Parse(memory) : defaults.MemoryBytes,
            Threads = (int?)parsed.Whole(_threads, 1, JobRules.MaxThreads) ?? defaults.Threads,
            StateDirectory = parsed.GetValue(_stateDirectory),
            DataRoot = parsed.GetValue(_dataRoot) is { } root ? new(root) : null,
            Operators = OperatorAssemblies.Load(parsed.GetValue(_operators) ?? []),
            Log = (severity, message) => terminal.Error.WriteLine(LogLine(severity, message)),
        };
        WorkerNode.RunAsync(options, terminal.Cancellation).GetAwaiter().GetResult();
    }

    private HostPort ReadCoordinator(ParseResult parsed)
    {
        var coordinator = HostPort.Parse(parsed.GetRequiredValue(_join));
        if (coordinator.Port == 0 || coordinator.IsWildcard)
        {
            throw new InvalidInputException(
                $"--join takes an address at which the coordinator can be reached, not {coordinator}");
        }

        return coordinator;
    }

    private NetworkOptions ReadNetwork(ParseResult parsed, HostPort coordinator)
    {
        NetworkOptions network = _network.Read(parsed, HostPort.FreeLoopback);
        network.RequireSafe(coordinator);
        bool listenIsDefault = ReferenceEquals(network.Listen, HostPort.FreeLoopback);
        if (listenIsDefault && !coordinator.IsLoopback)
            return network with { Listen = FreePortTowards(coordinator) };
        return network;
    }
}

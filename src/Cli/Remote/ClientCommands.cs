using System.CommandLine;
using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Hosting;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Remote;

/// <summary>Declares the commands that use a running cluster. <see cref="ClientActions"/> carries them out.</summary>
internal static class ClientCommands
{
    public static Command Load(Terminal terminal)
    {
        var name = Word("NAME", "Letters, digits, '_', '.' and '-'. A matrix of this name is replaced.");
        var matrix = Word("MATRIX", "A file, a quoted glob or a folder of shards, data:PATH or operator:NAME?….");
        var report = RunFlags.ReportFlag();
        var detach = Flag.Switch("--detach", "Print the job's id and return.");
        var quiet = RunFlags.QuietFlag();
        Command command = new("load", "Distribute and factor a matrix on a cluster, and keep it there as @NAME.")
        {
            name, matrix, report, detach, quiet,
        };
        MethodFlags method = new(command);
        ReadFlags reading = new(command);
        OnCluster(command, terminal, (parsed, actions) =>
        {
            JobSpec spec = new(JobCommand.Factor) { Options = method.Read(parsed) };
            Dictionary<Role, JobInput> inputs = new() { [Role.Matrix] = new(parsed.GetRequiredValue(matrix)) };
            actions.Load(
                parsed.GetRequiredValue(name),
                new JobRequest(spec, inputs) { Reading = reading.Read(parsed) },
                parsed.GetValue(report),
                parsed.GetValue(detach),
                parsed.GetValue(quiet));
        });
        return command.WithExamples(
            "plumb load flows A.npz --cluster http://127.0.0.1:7400",
            "plumb project @flows b.npy --cluster http://127.0.0.1:7400");
    }

    public static Command Drop(Terminal terminal)
    {
        var name = Word("NAME", "The matrix. Jobs that were accepted on it still finish.");
        Command command = new("drop", "Remove a named matrix from a cluster.") { name };
        OnCluster(command, terminal, (parsed, actions) => actions.Drop(parsed.GetRequiredValue(name)));
        return command.WithExamples("plumb drop flows --cluster http://127.0.0.1:7400");
    }

    public static Command Status(Terminal terminal)
    {
        var json = JsonFlag();
        Command command = new("status", "Show a cluster's nodes and named matrices.") { json };
        OnCluster(command, terminal, (parsed, actions) => actions.Status(parsed.GetValue(json)));
        return command.WithExamples("plumb status --cluster http://127.0.0.1:7400");
    }

    public static Command Jobs(Terminal terminal)
    {
        var json = JsonFlag();
        Command command = new("jobs", "List a cluster's jobs: the unfinished ones, then the newest.") { json };
        OnCluster(command, terminal, (parsed, actions) => actions.Jobs(parsed.GetValue(json)));
        return command.WithExamples("plumb jobs --cluster http://127.0.0.1:7400 --json");
    }

    public static Command Cancel(Terminal terminal)
    {
        var id = JobId();
        var json = JsonFlag();
        Command command = new("cancel", "Cancel a job on a cluster.") { id, json };
        OnCluster(command, terminal, (parsed, actions) =>
            actions.Cancel(parsed.GetRequiredValue(id), parsed.GetValue(json)));
        return command.WithExamples("plumb cancel 3f9a1c07be52 --cluster http://127.0.0.1:7400");
    }

    public static Command Fetch(Terminal terminal)
    {
        var id = JobId();
        var output = RunFlags.OutputFlag();
        var residual = Flag.Text("--residual", "FILE", "Also write b − Ax, if the job was asked for it.");
        var report = RunFlags.ReportFlag();
        var quiet = RunFlags.QuietFlag();
        Command command = new(
            "fetch", "Wait for a job on a cluster, and write its result. Ctrl-C leaves the job running.")
        {
            id, output, residual, report, quiet,
        };
        OnCluster(command, terminal, (parsed, actions) =>
        {
            var paths = OutputPaths.Of(parsed.GetValue(output), parsed.GetValue(residual), parsed.GetValue(report));
            actions.Fetch(parsed.GetRequiredValue(id), paths, parsed.GetValue(quiet));
        });
        return command.WithExamples("id=$(plumb lstsq @flows b.npy --detach)", "plumb fetch $id -o x.npy");
    }

    private static Argument<string> Word(string name, string description) => new(name) { Description = description };

    private static Argument<string> JobId() => Word("ID", "The job's id, from --detach or 'plumb jobs'.");

    private static Option<bool> JsonFlag() => Flag.Switch("--json", "Print the API's JSON.");

    /// <summary>Adds --cluster, and makes the command act on that cluster.</summary>
    private static void OnCluster(Command command, Terminal terminal, Action<ParseResult, ClientActions> act)
    {
        var cluster = Flag.Text(
            "--cluster", "URL", "The coordinator. Default: PLUMB_CLUSTER, or else http://127.0.0.1:7400.");
        command.Add(cluster);
        command.SetAction(parsed =>
        {
            string url = parsed.GetValue(cluster)
                ?? RunFlags.ClusterOfEnvironment(terminal)
                ?? CoordinatorCommand.DefaultHttp;
            using ClientActions actions = new(url, terminal);
            act(parsed, actions);
        });
    }
}

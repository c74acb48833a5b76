using System.CommandLine;
using Plumb.Cli.Backends;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;
using Plumb.Problem;

namespace Plumb.Cli.Remote;

/// <summary>Declares the commands that use a running cluster. <see cref="ClientActions"/> carries them out.</summary>
internal static class ClientCommands
{
    public static Command Load(Terminal terminal)
    {
        Argument<string> name = new("NAME") { Description = "Letters, digits, '_', '.' and '-'. A matrix of this name is replaced." };
        Argument<string> matrix = new("MATRIX") { Description = "A file, a quoted glob or a folder of shards, data:PATH or operator:NAME?…." };
        Option<string?> report = ReportFlag();
        Option<bool> detach = Flag.Switch("--detach", "Print the job's id and return."), quiet = QuietFlag();
        Command command = new("load", "Distribute and factor a matrix on a cluster, and keep it there as @NAME.") { name, matrix, report, detach, quiet };
        MethodFlags method = new(command);
        ReadFlags reading = new(command);
        return Finish(command, terminal, (parsed, actions) =>
        {
            JobSpec spec = new(JobCommand.Factor) { Options = method.Read(parsed) };
            JobRequest request = new(spec, new Dictionary<Role, JobInput> { [Role.Matrix] = new(parsed.GetRequiredValue(matrix)) }) { Reading = reading.Read(parsed) };
            actions.Load(parsed.GetRequiredValue(name), request, parsed.GetValue(report), parsed.GetValue(detach), parsed.GetValue(quiet));
        }).WithExamples("plumb load flows A.npz --cluster http://127.0.0.1:7400", "plumb project @flows b.npy --cluster http://127.0.0.1:7400");
    }

    public static Command Drop(Terminal terminal)
    {
        Argument<string> name = new("NAME") { Description = "The matrix. Jobs that were accepted on it still finish." };
        return Finish(new("drop", "Remove a named matrix from a cluster.") { name }, terminal, (parsed, actions) => actions.Drop(parsed.GetRequiredValue(name)))
            .WithExamples("plumb drop flows --cluster http://127.0.0.1:7400");
    }

    public static Command Status(Terminal terminal)
    {
        Option<bool> json = JsonFlag();
        return Finish(new("status", "Show a cluster's nodes and named matrices.") { json }, terminal, (parsed, actions) => actions.Status(parsed.GetValue(json)))
            .WithExamples("plumb status --cluster http://127.0.0.1:7400");
    }

    public static Command Jobs(Terminal terminal)
    {
        Option<bool> json = JsonFlag();
        return Finish(new("jobs", "List a cluster's jobs: the unfinished ones, then the newest.") { json }, terminal, (parsed, actions) => actions.Jobs(parsed.GetValue(json)))
            .WithExamples("plumb jobs --cluster http://127.0.0.1:7400 --json");
    }

    public static Command Cancel(Terminal terminal)
    {
        Argument<string> id = JobId();
        Option<bool> json = JsonFlag();
        return Finish(new("cancel", "Cancel a job on a cluster.") { id, json }, terminal, (parsed, actions) => actions.Cancel(parsed.GetRequiredValue(id), parsed.GetValue(json)))
            .WithExamples("plumb cancel 3f9a1c07be52 --cluster http://127.0.0.1:7400");
    }

    public static Command Fetch(Terminal terminal)
    {
        Argument<string> id = JobId();
        Option<string?> output = Flag.Text("--output", "FILE", "Where the result goes, in the format of its extension. Default: standard output, as CSV.", "-o");
        Option<string?> residual = Flag.Text("--residual", "FILE", "Also write b − Ax, if the job was asked for it."), report = ReportFlag();
        Option<bool> quiet = QuietFlag();
        Command command = new("fetch", "Wait for a job on a cluster, and write its result. Ctrl-C leaves the job running.") { id, output, residual, report, quiet };
        return Finish(command, terminal, (parsed, actions) =>
        {
            OutputPaths paths = new(parsed.GetValue(output) is var path and not "-" ? path : null, parsed.GetValue(residual), parsed.GetValue(report));
            actions.Fetch(parsed.GetRequiredValue(id), paths, parsed.GetValue(quiet));
        }).WithExamples("id=$(plumb lstsq @flows b.npy --detach)", "plumb fetch $id -o x.npy");
    }

    private static Argument<string> JobId() => new("ID") { Description = "The job's id, from --detach or 'plumb jobs'." };

    private static Option<bool> JsonFlag() => Flag.Switch("--json", "Print the API's JSON.");

    private static Option<bool> QuietFlag() => Flag.Switch("--quiet", "No summary and no progress.");

    private static Option<string?> ReportFlag() => Flag.Text("--report", "FILE", "Write the rank, the error estimate and the timings as JSON.");

    private static Command Finish(Command command, Terminal terminal, Action<ParseResult, ClientActions> act)
    {
        Option<string?> cluster = Flag.Text("--cluster", "URL", "The coordinator. Default: PLUMB_CLUSTER, or else http://127.0.0.1:7400.");
        command.Add(cluster);
        command.SetAction(parsed =>
        {
            string url = parsed.GetValue(cluster) ?? (terminal.Variable("PLUMB_CLUSTER") is { Length: > 0 } named ? named : CoordinatorCommand.DefaultHttp);
            using ClusterClient client = new(url, terminal);
            act(parsed, new(client, terminal));
        });
        return command;
    }
}

using Plumb.Api;
using Plumb.Cli.Shell;
using Plumb.Client;
using Plumb.Client.Http;

namespace Plumb.Cli.Backends;

/// <summary>The client as the command uses it: set up from the environment, blocking, and with exit codes.</summary>
internal static class ClusterCalls
{
    private static readonly ClientNames Names = new(
        Address: "--cluster",
        Token: "PLUMB_TOKEN",
        Authority: "PLUMB_CA",
        HttpPort: "--http port",
        StateDirectory: "--state-dir",
        Resume: id => $"'plumb fetch {id}' gets the result");

    public static ClusterClient Connect(string url, Terminal terminal) =>
        new(new Connection(url, terminal.Variable("PLUMB_TOKEN"), terminal.Variable("PLUMB_CA"), Names));

    /// <summary>Waits for a call. A refusal ends the command in the coordinator's words, with its exit code.</summary>
    public static void Await(this Task call)
    {
        try
        {
            call.GetAwaiter().GetResult();
        }
        catch (PlumbException error) when (error.InnerException is ProblemException { Problem: var problem })
        {
            throw new CommandException((ExitCode)problem.ExitCode, problem.Detail, error);
        }
    }

    public static T Await<T>(this Task<T> call)
    {
        Await((Task)call);
        return call.Result;
    }
}

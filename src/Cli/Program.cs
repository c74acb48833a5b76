using System.CommandLine;
using Plumb.Cli.Computing;
using Plumb.Cli.Shell;

namespace Plumb.Cli;

internal static class Program
{
    public static int Main(string[] arguments)
    {
        WarmUp.StartFor(arguments);
        using Interrupts interrupts = new();
        return Run(arguments, Terminal.OfProcess(interrupts.Token));
    }

    /// <summary>Runs one command line and returns its exit code. Whatever it throws becomes a one-line error.</summary>
    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            return (int)Invoke(arguments, terminal);
        }
        catch (Exception exception)
        {
            return (int)Failure.Report(exception, terminal);
        }
    }

    private static ExitCode Invoke(string[] arguments, Terminal terminal)
    {
        Command root = Help.CreateRoot(Commands.Create(terminal));
        if (arguments is [] or ["help", ..])
            arguments = [.. arguments.Skip(1), "--help"];

        // @NAME is a matrix held by a cluster, not a response file.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Usage.Check(parsed);
        InvocationConfiguration invocation = new()
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
            Output = terminal.Text,
            Error = terminal.Error,
        };
        int code = parsed.Invoke(invocation);
        terminal.Text.Flush();
        return (ExitCode)code;
    }
}

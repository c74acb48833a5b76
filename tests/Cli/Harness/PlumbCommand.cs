using System.Text;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Tests;

/// <summary>Runs the command quickly, in the test's process. <see cref="PlumbProcess"/> runs the real thing.</summary>
internal static class PlumbCommand
{
    public static Outcome Run(params string[] arguments) => Run(arguments, variables: null);

    /// <summary>The command sees only the given environment variables. Cancellation stands for Ctrl-C.</summary>
    public static Outcome Run(
        string[] arguments,
        IReadOnlyDictionary<string, string> variables,
        bool onScreen = false,
        CancellationToken cancellation = default)
    {
        using MemoryStream output = new();
        using StringWriter error = new() { NewLine = "\n" };
        string Variable(string name) => variables?.GetValueOrDefault(name);
        Terminal terminal = new(output, TextWriter.Synchronized(error), Variable, cancellation)
        {
            OutputIsScreen = onScreen,
        };
        var exitCode = Program.Run(arguments, terminal);
        return new(exitCode, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }
}

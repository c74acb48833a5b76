using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Plumb.Cli.Shell;

/// <summary>The root command, and help that ends with examples.</summary>
internal static class Help
{
    private static readonly ConditionalWeakTable<Command, string[]> Examples = [];

    /// <summary>Command lines to show at the end of the command's help. Every command has some.</summary>
    public static Command WithExamples(this Command command, params string[] lines)
    {
        Examples.AddOrUpdate(command, lines);
        return command;
    }

    public static Command CreateRoot(Command[] commands)
    {
        Command root = new("plumb", "Orthogonal projection and least squares for matrices with one huge side.")
        {
            new HelpOption("--help", "-h") { Action = new ShowHelp() },
            new VersionOption { Action = new ShowVersion() },
        };
        foreach (Command command in commands)
            root.Add(command);
        return root.WithExamples(
            "plumb lstsq A.npy b.npy -o x.npy",
            "plumb regress houses.csv --target price",
            "plumb project --help");
    }

    /// <summary>The words that run the command, such as "plumb generate paper".</summary>
    public static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private sealed class ShowHelp : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = new HelpAction().Invoke(parseResult);
            if (Examples.TryGetValue(parseResult.CommandResult.Command, out string[]? lines))
                parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", lines)}");
            return code;
        }
    }

    private sealed class ShowVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            string? version = FileVersionInfo.GetVersionInfo(typeof(Help).Assembly.Location).ProductVersion;
            parseResult.InvocationConfiguration.Output.WriteLine($"plumb {version}");
            return 0;
        }
    }
}

using System.CommandLine;
using System.Reflection;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Operators;

namespace Plumb.Cli.Backends;

/// <summary>The assemblies that <c>--operators</c> names.</summary>
internal static class OperatorAssemblies
{
    public static Option<string[]> Flag() => new("--operators")
    {
        HelpName = "ASSEMBLY",
        Description = "A .NET assembly with operator providers. May be repeated.",
    };

    public static OperatorCatalog Load(IEnumerable<string> paths) =>
        new([.. paths.Select(LoadAssembly)], FlagNames.Settings);

    private static Assembly LoadAssembly(string path)
    {
        try
        {
            return Assembly.LoadFrom(Path.GetFullPath(path));
        }
        catch (Exception exception) when (exception is BadImageFormatException or IOException or ArgumentException)
        {
            string reason = File.Exists(path) ? "not a .NET assembly that can be loaded" : "no such file";
            throw new CommandException(ExitCode.BadInput, $"{path}: {reason}", exception);
        }
    }
}

using System.CommandLine;

namespace Plumb.Cli.Backends;

/// <summary>The assemblies that <c>--operators</c> names.</summary>
internal static class OperatorAssemblies
{
    public static Option<string[]> Flag() => new("--operators")
    {
        HelpName = "ASSEMBLY",
        Description = "A .NET assembly with operator providers. May be repeated.",
    };
}

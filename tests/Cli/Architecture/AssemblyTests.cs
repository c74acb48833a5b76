using System.Reflection;

namespace Plumb.Cli.Tests.Architecture;

/// <summary>What only the built assemblies show. The source's own rules are in tests/Architecture.</summary>
public sealed class AssemblyTests
{
    private const string Command = "Spectre|System.CommandLine";
    private const string Server = $"{Command}|Microsoft.AspNetCore";
    private const string Cluster = $"{Server}|Akka|MessagePack";

    [Theory]
    [InlineData("Core", $"{Cluster}|System.Net|System.Console|Parquet")]
    [InlineData("Formats", $"{Cluster}|System.Net")]
    [InlineData("Regression", $"{Cluster}|System.Net|System.Console")]
    [InlineData("Api", $"{Cluster}|System.Net|System.Console")]
    [InlineData("Client", $"{Cluster}|System.Console")]
    [InlineData("Protocol", Server)]
    [InlineData("Node", Server)]
    [InlineData("Coordinator", Command)]
    public void A_project_knows_nothing_of_the_libraries_above_it(string project, string forbidden) =>
        Assert.All(
            Assembly.Load($"Plumb.{project}").GetReferencedAssemblies(),
            reference => Assert.DoesNotMatch($"^({forbidden})", reference.Name));

    [Theory]
    [InlineData("lstsq A.csv b.csv -o x.npy --report report.json")]
    [InlineData("project A.mtx b.csv --transpose")]
    public void A_plain_local_run_loads_no_large_library(string command)
    {
        const string Large =
            @"^(Akka|MessagePack|Microsoft\.(AspNetCore|Data)|Spectre|MathNet|Parquet|System\.Net\.Http)";
        using ScratchFolder folder = new();
        folder.Write("A.csv", "1,0\n0,1\n1,1\n");
        folder.Write("A.mtx", "%%MatrixMarket matrix coordinate real general\n3 2 2\n1 1 1\n2 2 1\n");
        folder.Write("b.csv", "1\n2\n4\n");
        Dictionary<string, string> hook = new() { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location };

        using PlumbProcess process = new(PlumbProcess.Executable, command.Split(' '), hook, folder.Root);
        process.WaitForExit().Succeeded();

        var loaded = File.ReadAllLines(folder["assemblies.txt"]);
        Assert.Contains("Plumb.Core", loaded);
        Assert.All(loaded, name => Assert.DoesNotMatch(Large, name));
    }
}

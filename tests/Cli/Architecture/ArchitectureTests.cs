using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Plumb.Cli.Tests.Architecture;

public sealed class ArchitectureTests
{
    private static readonly string Source = Path.Combine(TestData.RepositoryRoot, "src");

    [Theory]
    [InlineData("Core", "")]
    [InlineData("Formats", "Core")]
    [InlineData("Protocol", "Core Formats")]
    [InlineData("Node", "Core Formats Protocol")]
    [InlineData("Api", "Core Formats")]
    [InlineData("Client", "Core Formats Api")]
    [InlineData("Coordinator", "Core Formats Api Protocol")]
    public void A_project_depends_only_on_those_below_it(string project, string allowed)
    {
        var declared = XDocument.Load(Path.Combine(Source, project, $"Plumb.{project}.csproj")).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value));
        var used = References(project).Where(name => name.StartsWith("Plumb", StringComparison.OrdinalIgnoreCase));

        Assert.Subset(allowed.Split(' ').Select(name => $"Plumb.{name}").ToHashSet(), declared.Concat(used).ToHashSet());
    }

    [Theory]
    [InlineData("Core", "^(Akka|MessagePack|Microsoft.AspNetCore|Parquet|Sep|Spectre|System.CommandLine|System.Console|System.Net)")]
    [InlineData("Formats", "^(Akka|MessagePack|Microsoft.AspNetCore|Spectre|System.CommandLine|System.Net)")]
    [InlineData("Protocol", "^(Microsoft.AspNetCore|Spectre|System.CommandLine)")]
    [InlineData("Node", "^(Microsoft.AspNetCore|Spectre|System.CommandLine)")]
    [InlineData("Api", "^(Akka|MessagePack|Microsoft.AspNetCore|Spectre|System.CommandLine|System.Console|System.Net)")]
    [InlineData("Client", "^(Akka|MessagePack|Microsoft.AspNetCore|Spectre|System.CommandLine|System.Console)")]
    [InlineData("Coordinator", "^(Spectre|System.CommandLine)")]
    public void A_project_knows_nothing_of_the_libraries_above_it(string project, string forbidden) =>
        Assert.All(References(project), name => Assert.DoesNotMatch(forbidden, name));

    [Fact]
    public void Unsafe_code_lives_among_the_kernels_alone()
    {
        var files = SourceFiles().Where(file => Regex.IsMatch(File.ReadAllText(Path.Combine(Source, file)), @"(?m)^[^/\n]*\bunsafe\b")).ToList();

        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.StartsWith("Core/Kernels/", file, StringComparison.Ordinal));
    }

    [Fact]
    public void Core_opens_no_file() =>
        Assert.All(
            SourceFiles().Where(file => file.StartsWith("Core/", StringComparison.Ordinal)),
            file => Assert.DoesNotMatch(@"\b(File|Directory)\.(Open|Read|Write|Create|Enumerate|Get)|\bFileStream\b", File.ReadAllText(Path.Combine(Source, file))));

    [Theory]
    [InlineData("lstsq A.csv b.csv -o x.npy --report report.json")]
    [InlineData("project A.mtx b.csv --transpose")]
    public void A_plain_local_run_loads_no_large_library(string command)
    {
        using ScratchFolder folder = new();
        folder.Write("A.csv", "1,0\n0,1\n1,1\n");
        folder.Write("A.mtx", "%%MatrixMarket matrix coordinate real general\n3 2 2\n1 1 1\n2 2 1\n");
        folder.Write("b.csv", "1\n2\n4\n");
        Dictionary<string, string> hook = new() { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location };

        using PlumbProcess process = new(PlumbProcess.Executable, command.Split(' '), hook, folder.Root);
        process.WaitForExit().Succeeded();

        var loaded = File.ReadAllLines(folder["assemblies.txt"]);
        Assert.Contains("Plumb.Core", loaded);
        Assert.All(loaded, name => Assert.DoesNotMatch(@"^(Akka|MessagePack|Microsoft\.(AspNetCore|Data)|Spectre|MathNet|Parquet|System\.Net\.Http)", name));
    }

    private static IEnumerable<string> References(string project) => Assembly.Load($"Plumb.{project}").GetReferencedAssemblies().Select(name => name.Name);

    private static IEnumerable<string> SourceFiles() =>
        Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Source, file).Replace('\\', '/'))
            .Where(file => file.Split('/')[1] is not ("obj" or "bin"));
}

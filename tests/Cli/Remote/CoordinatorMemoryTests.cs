namespace Plumb.Cli.Tests;

/// <summary>The coordinator has 256 MiB. A tenth of that holds one factor of order 1100, and not two.</summary>
public sealed class CoordinatorMemoryTests : IDisposable
{
    private static readonly Dictionary<string, string> Limit = new() { ["DOTNET_GCHeapHardLimit"] = "10000000" };

    private readonly ProcessCluster _cluster = new(nodes: 1, coordinatorVariables: Limit);

    [Fact]
    public void A_job_that_cannot_fit_is_refused_before_it_is_accepted()
    {
        Run("load", "A", Paper(rows: 4000)).Failed(2, "a short side of 4000 needs about", "has 256 MiB");

        Assert.DoesNotContain("operator:paper", Run("jobs", "--json").Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_factor_that_has_left_memory_is_read_again_with_the_same_bits()
    {
        var b = _cluster.Folder.Write("b.csv", string.Join('\n', Enumerable.Range(1, 4400)));
        Outcome Project(string name) => Run("project", name, b, "--refine", "0");
        Run("load", "A", Paper(rows: 1100)).Succeeded();
        var expected = Project("@A").Succeeded().Output;
        var factor = new DirectoryInfo(_cluster.Folder["coordinator"])
            .EnumerateFiles("*", SearchOption.AllDirectories).MaxBy(file => file.Length).FullName;
        Run("load", "B", Paper(rows: 1100) + "&seed=2").Succeeded();

        // Without its file, A answers only for as long as its factor is in memory.
        File.Move(factor, _cluster.Folder["hidden"]);
        Wait.Until(IsFileMissed, () => "the factor of A to leave memory");
        File.Move(_cluster.Folder["hidden"], factor);

        Assert.Equal(expected, Project("@A").Succeeded().Output);

        bool IsFileMissed()
        {
            Project("@B").Succeeded();
            Thread.Sleep(TimeSpan.FromSeconds(2));
            return Project("@A").Error.Contains("it is missing", StringComparison.Ordinal);
        }
    }

    public void Dispose() => _cluster.Dispose();

    private static string Paper(int rows) => $"operator:paper?rows={rows}&columns={4 * rows}&condition=100";

    private Outcome Run(params string[] arguments) => PlumbCommand.Run([.. arguments, "--cluster", _cluster.Url]);
}

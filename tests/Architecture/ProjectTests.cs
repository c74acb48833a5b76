using System.Xml.Linq;

namespace Plumb.Architecture.Tests;

public sealed class ProjectTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Formats"] = ["Core"],
        ["Regression"] = ["Core", "Formats"],
        ["Api"] = ["Core", "Formats"],
        ["Client"] = ["Core", "Formats", "Api"],
        ["Protocol"] = ["Core", "Formats"],
        ["Node"] = ["Core", "Formats", "Protocol"],
        ["Coordinator"] = ["Core", "Formats", "Protocol", "Api"],
        ["Cli"] = ["Core", "Formats", "Regression", "Api", "Client", "Protocol", "Node", "Coordinator"],
    };

    public static TheoryData<string> Projects =>
        [.. Source.Files.Select(file => Source.ProjectOf(file.FilePath)).Distinct()];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_refers_only_to_those_below_it(string project)
    {
        var references = Items(project, "ProjectReference").Select(path => path.Split('/')[^2]);

        Assert.Subset(MayUse[project].ToHashSet(), references.ToHashSet());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_projects_internals_are_open_to_just_the_projects_that_use_them(string project)
    {
        var users = Source.Uses
            .Where(use => !use.IsPublic && Source.ProjectOf(use.To) == project)
            .Select(use => Source.ProjectOf(use.From))
            .Where(user => user != project);
        var friends = Items(project, "InternalsVisibleTo")
            .Select(assembly => assembly == "plumb" ? "Cli" : assembly["Plumb.".Length..])
            .Where(MayUse.ContainsKey);

        Assert.Equal(users.Distinct().Order(), friends.Order());
    }

    [Fact]
    public void No_shared_setting_opens_internals() =>
        Assert.All(
            [.. Directory.GetFiles(Source.Root, "*.props"), .. Directory.GetFiles(TestData.RepositoryRoot, "*.props")],
            (string file) => Assert.DoesNotContain("InternalsVisibleTo", File.ReadAllText(file)));

    private static IEnumerable<string> Items(string project, string kind) =>
        XDocument.Load(Path.Combine(Source.Root, project, $"Plumb.{project}.csproj"))
            .Descendants(kind)
            .SelectMany(item => item.Attribute("Include").Value.Split(';'));
}

using System.Text.RegularExpressions;

namespace Plumb.Architecture.Tests;

/// <summary>The order of folders stands once, in docs/architecture.md, and the source is held to it.</summary>
public sealed class FolderTests
{
    /// <summary>Stands for the files that lie directly in a folder.</summary>
    private const string OwnFiles = ".";

    private static readonly Dictionary<string, List<string>> Orders = ReadOrders();

    public static TheoryData<string> FoldersWithSubfolders => [.. Parents()];

    [Fact]
    public void The_docs_give_an_order_for_just_the_folders_that_have_subfolders() =>
        Assert.Equal(Parents().Order(), Orders.Keys.Order());

    [Theory]
    [MemberData(nameof(FoldersWithSubfolders))]
    public void A_folder_uses_only_those_before_it(string parent)
    {
        var order = Orders[parent];
        Assert.Equal(Children(parent).Order(), order.Order());

        var inside = Source.Uses.Where(use => Contains(parent, use.From) && Contains(parent, use.To)).ToList();
        var backwards = inside.Where(use => Place(use.From) < Place(use.To)).ToList();

        Assert.NotEmpty(inside);
        Assert.True(backwards.Count == 0, string.Join('\n', backwards));

        int Place(string path) => order.IndexOf(Child(parent, path));
    }

    private static bool Contains(string folder, string path) => path.StartsWith(folder + "/", StringComparison.Ordinal);

    private static string Child(string parent, string path) =>
        path[(parent.Length + 1)..].Split('/') is [var folder, _, ..] ? folder : OwnFiles;

    private static IEnumerable<string> Children(string parent) =>
        Source.Files.Where(file => Contains(parent, file.FilePath))
            .Select(file => Child(parent, file.FilePath))
            .Distinct();

    private static IEnumerable<string> Parents() =>
        Source.Files.SelectMany(file => FoldersAboveOwn(file.FilePath.Split('/'))).Distinct();

    private static IEnumerable<string> FoldersAboveOwn(string[] names) =>
        Enumerable.Range(1, names.Length - 2).Select(depth => string.Join('/', names[..depth]));

    private static Dictionary<string, List<string>> ReadOrders()
    {
        var page = File.ReadAllText(Path.Combine(TestData.RepositoryRoot, "docs/architecture.md"));
        var section = page.Split("\n## ").Single(text => text.StartsWith("Folders", StringComparison.Ordinal));
        return Regex.Matches(section, @"(?m)^\| `(.+?)` \| (.+?) \|$")
            .ToDictionary(row => row.Groups[1].Value, row => row.Groups[2].Value.Split(" → ").ToList());
    }
}

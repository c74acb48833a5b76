using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Plumb.Architecture.Tests;

/// <summary>One file's use of something that another declares. Paths start below src.</summary>
internal sealed record Use(string From, string To, string Name, bool IsPublic)
{
    public override string ToString() => $"{From} uses {Name} of {To}";
}

/// <summary>
/// All of src as the compiler sees it. Other libraries are left out, since only Plumb's own names matter.
/// </summary>
internal static class Source
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly Lazy<Use[]> AllUses = new(FindUses);

    public static string Root { get; } = Path.Combine(TestData.RepositoryRoot, "src");

    public static SyntaxTree[] Files { get; } =
    [
        .. Directory.EnumerateFiles(Root, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
            .Where(path => path.Split('/')[1] is not ("obj" or "bin"))
            .Order()
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(Root, path)), path: path)),
    ];

    public static IReadOnlyList<Use> Uses => AllUses.Value;

    public static string ProjectOf(string path) => path.Split('/')[0];

    private static Use[] FindUses()
    {
        var runtime = Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location), "System.*.dll");
        var compilation = CSharpCompilation.Create(
            "All",
            [.. Files, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            runtime.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.ConsoleApplication, allowUnsafe: true));
        return [.. Files.AsParallel().SelectMany(file => UsesIn(compilation.GetSemanticModel(file))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        var nodes = model.SyntaxTree.GetRoot().DescendantNodes();
        foreach (var node in nodes.Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
        {
            var symbol = model.GetSymbolInfo(node).Symbol;
            if (symbol is null or INamespaceSymbol || symbol.Locations is not [{ SourceTree: { } home }, ..])
                continue;
            if (home != model.SyntaxTree)
                yield return new(model.SyntaxTree.FilePath, home.FilePath, symbol.Name, IsPublic(symbol));
        }
    }

    private static bool IsPublic(ISymbol symbol) =>
        symbol is null || (symbol.DeclaredAccessibility == Accessibility.Public && IsPublic(symbol.ContainingType));
}

using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Plumb.Architecture.Tests;

public sealed class TextTests
{
    [Fact]
    public void No_line_is_wider_than_120_columns()
    {
        var wide = Source.Files.SelectMany(file => file.GetText().Lines
            .Where(line => line.Span.Length > 120)
            .Select(line => $"{file.FilePath}:{line.LineNumber + 1}"));

        Assert.Empty(wide);
    }

    [Fact]
    public void Unsafe_code_lives_among_the_kernels_alone()
    {
        var files = Source.Files.Where(file => Tokens(file).Any(token => token.IsKind(SyntaxKind.UnsafeKeyword)));

        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.StartsWith("Core/Kernels/", file.FilePath, StringComparison.Ordinal));
    }

    [Fact]
    public void Core_opens_no_file_but_those_that_tell_its_memory()
    {
        var opening = FilesOf("Core").Where(file => Regex.IsMatch(
            file.ToString(), @"\b(File|Directory)\.(Open|Read|Write|Create|Enumerate|Get)|\bFileStream\b"));

        Assert.Equal(["Core/Kernels/Memory/MachineMemory.cs"], opening.Select(file => file.FilePath));
    }

    [Fact]
    public void A_library_spells_flags_only_where_it_takes_them_out_of_messages()
    {
        var files = FilesOf("Client").Concat(FilesOf("Core")).Concat(FilesOf("Regression"));

        var withFlags = files.Where(file => Tokens(file).Any(token => Regex.IsMatch(token.ValueText, "--[a-z]")));

        Assert.Equal(
            ["Client/Http/CoordinatorText.cs", "Regression/Design/ModelTable.cs"],
            withFlags.Select(file => file.FilePath));
    }

    private static IEnumerable<SyntaxTree> FilesOf(string project) =>
        Source.Files.Where(file => Source.ProjectOf(file.FilePath) == project);

    private static IEnumerable<SyntaxToken> Tokens(SyntaxTree file) => file.GetRoot().DescendantTokens();
}

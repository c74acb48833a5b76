using System.CommandLine;
using System.Text.RegularExpressions;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Tests.Shell;

public sealed class HelpTests
{
    private static readonly Command Root =
        Help.CreateRoot(Commands.Create(new(Stream.Null, TextWriter.Null, _ => null, default)));

    [Fact]
    public void Every_command_has_help_with_examples_that_parse()
    {
        foreach (var command in Descendants(Root))
        {
            var examples = Examples(command);
            Assert.True(examples.Count > 0, $"{Help.PathOf(command)} has no example");
            foreach (var arguments in examples)
                Usage.Check(Root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null }));
        }
    }

    [Fact]
    public void The_docs_name_every_command_and_option()
    {
        var pages = Directory.GetFiles(Path.Combine(TestData.RepositoryRoot, "docs"), "*.md");
        var docs = string.Concat(pages.Select(File.ReadAllText));

        var options = Descendants(Root).SelectMany(command => command.Options).Where(option => !option.Hidden);
        var names = Descendants(Root).Select(Help.PathOf).Concat(options.Select(option => option.Name)).Distinct();

        Assert.Equal("", string.Join(' ', names.Where(name => !docs.Contains(name, StringComparison.Ordinal))));
    }

    [Fact]
    public void The_version_is_one_line() =>
        Assert.Matches(@"^plumb \d+\.\d+\.\d+\S*\n$", PlumbCommand.Run("--version").Succeeded().Output);

    [Fact]
    public void No_arguments_show_the_commands() =>
        Assert.Contains("regress", PlumbCommand.Run().Output, StringComparison.Ordinal);

    [Fact]
    public void Help_is_a_command_too() =>
        Assert.Equal(PlumbCommand.Run("lstsq", "--help"), PlumbCommand.Run("help", "lstsq"));

    [Theory]
    [InlineData("unknown command 'porject'; did you mean 'project'?", "porject")]
    [InlineData("unknown option '--verison'; did you mean '--version'?", "--verison")]
    [InlineData("RHS is missing (see 'plumb lstsq --help')", "lstsq", "A.npy")]
    [InlineData("unknown option '--fast'", "lstsq", "A.npy", "--fast")]
    [InlineData("expected one of: paper, vectors", "generate")]
    [InlineData("add -o FILE", "factor", "A.npy")]
    [InlineData("the name of the matrix file is empty", "leverage", "")]
    [InlineData("no such file", "leverage", "operator:x", "--operators", "absent.dll")]
    [InlineData("line end.csv", "leverage", "line\nend.csv")]
    public void A_wrong_command_line_gets_one_line(string message, params string[] arguments) =>
        PlumbCommand.Run(arguments).Failed(2, message);

    private static IEnumerable<Command> Descendants(Command command) =>
        command.Subcommands.SelectMany(Descendants).Prepend(command);

    /// <summary>The arguments of each example in the command's help, without the shell's words around them.</summary>
    private static List<string> Examples(Command command)
    {
        var help = PlumbCommand.Run([.. Help.PathOf(command).Split(' ')[1..], "--help"]).Succeeded().Output;
        var examples = help.Split("Examples:\n").ElementAtOrDefault(1) ?? "";
        return [.. Regex.Matches(examples, @"plumb ([^#)|&\n]*).*").Select(match => match.Groups[1].Value)];
    }
}

using System.CommandLine;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Tests.Shell;

public sealed class HelpTests
{
    private static readonly Command Root = Help.CreateRoot(Commands.Create(new(Stream.Null, TextWriter.Null, _ => null, default)));

    [Fact]
    public void Every_command_has_help_with_examples_that_parse()
    {
        foreach (var command in Descendants(Root))
        {
            var help = PlumbCommand.Run([.. Help.PathOf(command).Split(' ')[1..], "--help"]).Succeeded().Output;
            var examples = help.Split("Examples:\n").ElementAtOrDefault(1)?.Split('\n').Where(line => line.Contains("plumb ", StringComparison.Ordinal)).ToList();
            Assert.True(examples is [_, ..], $"{Help.PathOf(command)} has no example");
            foreach (var example in examples)
            {
                var line = example[(example.IndexOf("plumb ", StringComparison.Ordinal) + "plumb ".Length)..].Split('#', ')', '|', '&')[0];
                Usage.Check(Root.Parse(line, new ParserConfiguration { ResponseFileTokenReplacer = null }));
            }
        }
    }

    [Fact]
    public void The_docs_name_every_command_and_option()
    {
        var docs = string.Concat(Directory.GetFiles(Path.Combine(TestData.RepositoryRoot, "docs"), "*.md").Select(File.ReadAllText));

        var names = Descendants(Root).SelectMany(command => command.Options.Where(option => !option.Hidden).Select(option => option.Name).Append(Help.PathOf(command)));

        Assert.Equal("", string.Join(' ', names.Distinct().Where(name => !docs.Contains(name, StringComparison.Ordinal))));
    }

    [Fact]
    public void The_version_is_one_line() => Assert.Matches(@"^plumb \d+\.\d+\.\d+\S*\n$", PlumbCommand.Run("--version").Succeeded().Output);

    [Fact]
    public void No_arguments_show_the_commands() => Assert.Contains("regress", PlumbCommand.Run().Output, StringComparison.Ordinal);

    [Fact]
    public void Help_is_a_command_too() => Assert.Equal(PlumbCommand.Run("lstsq", "--help"), PlumbCommand.Run("help", "lstsq"));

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
    public void A_wrong_command_line_gets_one_line(string message, params string[] arguments) => PlumbCommand.Run(arguments).Failed(2, message);

    private static IEnumerable<Command> Descendants(Command command) => command.Subcommands.SelectMany(Descendants).Prepend(command);
}

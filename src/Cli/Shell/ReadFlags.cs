using System.CommandLine;
using Plumb.Formats;

namespace Plumb.Cli.Shell;

/// <summary>
/// The options that settle how a file is read, for every command that reads one. Each may be given once for all
/// inputs, and once for each as INPUT=VALUE.
/// </summary>
internal sealed class ReadFlags
{
    private readonly Option<string[]> _delimiter =
        Declare("--delimiter", "C", "What separates columns in text files: a character, tab or space.");

    private readonly Option<string[]> _decimal =
        Declare("--decimal", ".|,", "The decimal mark in text files.");

    private readonly Option<string[]> _encoding =
        Declare("--encoding", "NAME", "The encoding of text files, such as windows-1250.");

    private readonly Option<string[]> _header =
        Declare("--header", "yes|no", "Whether the first row names the columns.");

    private readonly Option<string[]> _headerRows =
        Declare("--header-rows", "N", "How many rows the header takes.");

    private readonly Option<string[]> _comments =
        Declare("--comments", "yes|no", "Whether the lines that start with # are comments.");

    private readonly Option<string[]> _skipLines = Declare(
        "--skip-lines", "N", "Lines to skip at the top of text files. For one input: matrix=N, as in the others here.");

    private readonly Option<string[]> _skipFooter =
        Declare("--skip-footer", "N", "Lines to skip at the end of text files.");

    private readonly Option<string[]> _missing =
        Declare("--missing", "a,b", "The markers of a missing value, in place of the usual ones.");

    private readonly Option<string[]> _dropColumns =
        Declare("--drop-columns", "a,b", "Columns of the matrix to leave out, by name or by number from 1.");

    private readonly Option<string[]> _indexColumn =
        Declare("--index-column", "yes|no", "Whether the first column holds row labels.");

    private readonly Option<string[]> _indexBase =
        Declare("--index-base", "0|1", "The index of the first feature in a LIBSVM file.");

    private readonly Option<string[]> _shardAxis =
        Declare("--shard-axis", "rows|columns", "Whether shards go one below another or side by side.");

    public ReadFlags(Command command)
    {
        foreach (Option option in Options)
            command.Add(option);
    }

    private Option<string[]>[] Options =>
    [
        _delimiter, _decimal, _encoding, _header, _headerRows, _comments, _skipLines, _skipFooter, _missing,
        _dropColumns, _indexColumn, _indexBase, _shardAxis,
    ];

    public ReadOptions Read(ParseResult parsed)
    {
        List<Given> given = [];
        foreach (Option<string[]> option in Options)
        {
            foreach (string text in parsed.GetResult(option) is null ? [] : parsed.GetValue(option)!)
                given.Add(Split(option, text));
        }

        if (given.Count == 0)
            return ReadOptions.Default;
        ReadOptions forAll = Read(given.FindAll(one => one.Input is null));
        Dictionary<Role, ReadOptions> inputs = given
            .Where(one => one.Input is not null)
            .GroupBy(one => one.Input!.Value)
            .ToDictionary(group => group.Key, group => Read([.. group]));
        return inputs.Count == 0 ? forAll : forAll with { Inputs = inputs };
    }

    private static Option<string[]> Declare(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Arity = ArgumentArity.OneOrMore };

    /// <summary>Only a marker or a column's name can hold an equals sign after other letters.</summary>
    private Given Split(Option option, string text)
    {
        (Role? input, string value) = InputOptions.Split(text);
        int equals = value.IndexOf('=', StringComparison.Ordinal);
        if (equals <= 0 || option == _missing || option == _dropColumns)
            return new(option, input, value);
        throw new CommandException(
            ExitCode.BadInput, $"{option.Name}: '{value[..equals]}' is not an input; they are {InputOptions.Names}");
    }

    private ReadOptions Read(List<Given> given)
    {
        return new()
        {
            Delimiter = Text(_delimiter),
            DecimalMark = Text(_decimal),
            Encoding = Text(_encoding),
            Header = YesOrNo(_header),
            HeaderRows = Whole(_headerRows, least: 1),
            Comments = YesOrNo(_comments),
            SkipLines = Whole(_skipLines, least: 0),
            SkipFooter = Whole(_skipFooter, least: 0),
            Missing = List(_missing),
            DropColumns = List(_dropColumns),
            IndexColumn = YesOrNo(_indexColumn),
            IndexBase = Whole(_indexBase, least: 0, most: 1),
            ShardAxis = Flag.Choice(_shardAxis, Text(_shardAxis)) switch { 0 => "rows", 1 => "columns", _ => null },
        };

        string[] Values(Option option) => [.. given.Where(one => one.Option == option).Select(one => one.Value)];

        string? Text(Option option) => Values(option) switch
        {
            [] => null,
            [string only] => only,
            _ => throw new CommandException(ExitCode.BadInput, $"{option.Name} is given twice for the same input"),
        };

        string[]? List(Option option) =>
            Values(option) is [_, ..] lists ? [.. lists.SelectMany(CommaList.Split)] : null;

        bool? YesOrNo(Option option) => Flag.YesOrNo(option, Text(option));

        int? Whole(Option option, int least, int most = int.MaxValue) =>
            (int?)Flag.Whole(option, Text(option), least, most);
    }

    /// <summary>One value on the command line. Without an input, it is for all.</summary>
    private sealed record Given(Option Option, Role? Input, string Value);
}

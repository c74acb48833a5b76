using System.CommandLine;
using Plumb.Formats;

namespace Plumb.Cli.Shell;

/// <summary>The options that settle how a file is read, for every command that reads one.</summary>
internal sealed class ReadFlags
{
    private readonly Option<string?> _delimiter =
        Flag.Text("--delimiter", "C", "What separates columns in text files: a character, tab or space.");

    private readonly Option<string?> _decimal =
        Flag.Text("--decimal", ".|,", "The decimal mark in text files.");

    private readonly Option<string?> _encoding =
        Flag.Text("--encoding", "NAME", "The encoding of text files, such as windows-1250.");

    private readonly Option<string?> _header =
        Flag.Text("--header", "yes|no", "Whether the first row names the columns.");

    private readonly Option<string?> _skipLines =
        Flag.Text("--skip-lines", "N", "Lines to skip at the top of text files.");

    private readonly Option<string?> _indexColumn =
        Flag.Text("--index-column", "yes|no", "Whether the first column holds row labels.");

    private readonly Option<string?> _indexBase =
        Flag.Text("--index-base", "0|1", "The index of the first feature in a LIBSVM file.");

    private readonly Option<string?> _shardAxis =
        Flag.Text("--shard-axis", "rows|columns", "Whether shards go one below another or side by side.");

    public ReadFlags(Command command)
    {
        Option[] options = [_delimiter, _decimal, _encoding, _header, _skipLines, _indexColumn, _indexBase, _shardAxis];
        foreach (Option option in options)
            command.Add(option);
    }

    public ReadOptions Read(ParseResult parsed) => new()
    {
        Delimiter = parsed.GetValue(_delimiter),
        DecimalMark = parsed.GetValue(_decimal),
        Encoding = parsed.GetValue(_encoding),
        Header = parsed.YesOrNo(_header),
        SkipLines = (int?)parsed.Whole(_skipLines, 0, int.MaxValue),
        IndexColumn = parsed.YesOrNo(_indexColumn),
        IndexBase = (int?)parsed.Whole(_indexBase, 0, 1),
        ShardAxis = parsed.Choice(_shardAxis) switch { 0 => "rows", 1 => "columns", _ => null },
    };
}

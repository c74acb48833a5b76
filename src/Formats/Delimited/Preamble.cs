using System.Text;

namespace Plumb.Formats;

/// <summary>What stands above a file's first row: --skip-lines, Excel's "sep=;", comments and empty lines.</summary>
internal sealed class Preamble
{
    private readonly TextInput _text;
    private readonly CommentRule _comments;
    private bool _sawExcelLine;

    /// <summary>
    /// Leaves the text at the first line with a cell that is not empty, or at the comments right above it, which may
    /// yet prove to be rows.
    /// </summary>
    public Preamble(TextInput text)
    {
        _text = text;
        ReadOptions options = text.Context.Options;
        _comments = CommentRule.Of(options);
        Delimiter = ParseDelimiter(options.Delimiter);
        SkipLines(options.SkipLines ?? 0);
        while (!text.Peek().IsEmpty)
        {
            if (TryFindContent())
                return;
        }

        if (options.SkipLines > 0)
            throw text.Context.Fault($"nothing is left after --skip-lines {options.SkipLines}");
        string advice = LastComment is null ? "" : "; if the lines that start with # are data, give --comments no";
        throw text.Context.NoRows($"the file has no numbers{advice}");
    }

    /// <summary>The delimiter that the option or the file names, if either does.</summary>
    public byte? Delimiter { get; private set; }

    /// <summary>The line of the last comment that was passed, after its #.</summary>
    public byte[]? LastComment { get; private set; }

    /// <summary>The length of the comments that were left above the content.</summary>
    public int LeftBytes { get; private set; }

    public LineTally Tally { get; } = new();

    /// <summary>Passes over the comments that were left, up to the first that the rule takes for a row.</summary>
    public void PassComments(CommentRule rule)
    {
        ReadOnlySpan<byte> left = _text.Peek()[..LeftBytes];
        int length = 0;
        while (length < left.Length && rule.IsComment(left[length..]))
            length += FirstLine(left[length..]).Length;
        Pass(left[..length], rule);
        LeftBytes -= length;
    }

    /// <summary>Passes over the lines above the first row of data.</summary>
    public void PassHeading(int bytes, CommentRule rule) => Pass(_text.Peek()[..bytes], rule);

    private static ReadOnlySpan<byte> FirstLine(ReadOnlySpan<byte> lines) => lines[..(lines.IndexOf((byte)'\n') + 1)];

    private static byte? ParseDelimiter(string? option) => option?.ToLowerInvariant() switch
    {
        null => null,
        "tab" or "\\t" or "\t" => (byte)'\t',
        "space" or "whitespace" => (byte)' ',
        "comma" => (byte)',',
        "semicolon" => (byte)';',
        [char only] when MayDelimit(only) => (byte)only,
        _ => throw new InvalidInputException(
            $"--delimiter is tab, space or a mark such as ',' ';' or '|', not {option.Quoted()}"),
    };

    /// <summary>Any printable ASCII that has no role in a number, a word, a quote or a comment.</summary>
    private static bool MayDelimit(char letter) =>
        letter is >= ' ' and <= '~' and not ('"' or '.' or '-' or '+' or '#') && !char.IsAsciiLetterOrDigit(letter);

    private static byte? NamedByExcel(ReadOnlySpan<byte> line)
    {
        if (line.Trim("\"\r\n"u8) is not [.. var key, byte delimiter] || !Ascii.EqualsIgnoreCase(key, "sep="u8))
            return null;
        return ",;\t| :"u8.Contains(delimiter) ? delimiter : null;
    }

    private void SkipLines(int count)
    {
        if (count < 0)
            throw new InvalidInputException("--skip-lines cannot be negative");
        for (int skipped = 0; skipped < count; skipped++)
        {
            if (!_text.TryReadLine(out _))
                return;
        }
    }

    /// <summary>Searches the lines at hand, and passes over them all if none has content.</summary>
    private bool TryFindContent()
    {
        ReadOnlySpan<byte> lines = _text.Peek();
        int commentsStart = 0;
        int at = 0;
        while (at < lines.Length)
        {
            ReadOnlySpan<byte> line = FirstLine(lines[at..]);
            bool isComment = _comments.IsComment(line);
            if (!isComment && HasContent(line))
            {
                if (_sawExcelLine || NamedByExcel(line) is not { } named)
                    break;
                _sawExcelLine = true;
                Delimiter ??= named;
            }

            at += line.Length;
            if (!isComment)
                commentsStart = at;
        }

        bool found = at < lines.Length;
        LeftBytes = at - commentsStart;
        Pass(lines[..(found ? commentsStart : at)], _comments);
        return found;
    }

    private bool HasContent(ReadOnlySpan<byte> line)
    {
        foreach (byte letter in line)
        {
            if ((char)letter is not (' ' or '\t' or '\r' or '\n' or ',' or ';' or '|' or '"') && letter != Delimiter)
                return true;
        }

        return false;
    }

    /// <summary>Moves past the first of the lines at hand, and counts their comments.</summary>
    private void Pass(ReadOnlySpan<byte> lines, CommentRule rule)
    {
        ReadOnlySpan<byte> last = [];
        ReadOnlySpan<byte> rest = lines.Contains((byte)'#') ? lines : [];
        for (long number = _text.Line; !rest.IsEmpty; number++)
        {
            ReadOnlySpan<byte> line = FirstLine(rest);
            if (line[0] == '#' && rule.IsComment(line))
            {
                Tally.AddComment(number);
                last = line;
            }

            rest = rest[line.Length..];
        }

        if (!last.IsEmpty)
            LastComment = last[1..].ToArray();
        _text.Advance(lines.Length);
    }
}

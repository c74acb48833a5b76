using System.Text;

namespace Plumb.Formats;

/// <summary>What stands above a file's first row: --skip-lines, Excel's "sep=;", comments and empty lines.</summary>
/// <param name="Delimiter">The delimiter that the option or the file names, if either does.</param>
/// <param name="LastComment">The line of the last comment, after its #.</param>
internal sealed record Preamble(byte? Delimiter, byte[]? LastComment)
{
    /// <summary>Leaves the text at the first line with a cell that is not empty.</summary>
    public static Preamble Read(TextInput text)
    {
        ReadOptions options = text.Context.Options;
        byte? delimiter = ParseDelimiter(options.Delimiter);
        SkipLines(text, options.SkipLines ?? 0);
        byte[]? comment = null;
        for (ReadOnlySpan<byte> lines = text.Peek(); !lines.IsEmpty; lines = text.Peek())
        {
            ReadOnlySpan<byte> line = lines[..(lines.IndexOf((byte)'\n') + 1)];
            if (NamedByExcel(line) is { } named)
                delimiter ??= named;
            else if (CellCursor.IsComment(line))
                comment = line[0] == '#' ? line[1..].ToArray() : comment;
            else if (HasContent(line, delimiter))
                return new Preamble(delimiter, comment);
            text.TryReadLine(out _);
        }

        throw options.SkipLines > 0
            ? text.Context.Fault($"nothing is left after --skip-lines {options.SkipLines}")
            : text.Context.NoRows("the file has no numbers");
    }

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

    private static void SkipLines(TextInput text, int count)
    {
        if (count < 0)
            throw new InvalidInputException("--skip-lines cannot be negative");
        for (int skipped = 0; skipped < count; skipped++)
        {
            if (!text.TryReadLine(out _))
                return;
        }
    }

    private static byte? NamedByExcel(ReadOnlySpan<byte> line)
    {
        if (line.Trim("\"\r\n"u8) is not [.. var key, byte delimiter] || !Ascii.EqualsIgnoreCase(key, "sep="u8))
            return null;
        return ",;\t| :"u8.Contains(delimiter) ? delimiter : null;
    }

    private static bool HasContent(ReadOnlySpan<byte> line, byte? delimiter) =>
        line.ContainsAnyExcept([.. " \t\r\n,;|\""u8, delimiter ?? (byte)' ']);
}

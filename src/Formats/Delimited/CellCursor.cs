using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>
/// Walks through the rows and cells of whole lines. A quote counts only at the start of a cell. A space as the
/// delimiter stands for any run of blanks.
/// </summary>
/// <remarks>
/// The text must end in LF, which stops every scan. Nothing here allocates or throws, and a plain number is read
/// inline. No cell may be asked for once <see cref="RowEnded"/> is set.
/// </remarks>
internal ref struct CellCursor(
    ReadOnlySpan<byte> text,
    long firstLine,
    byte delimiter,
    CommentRule comments,
    byte mark = (byte)'.',
    LineTally? tally = null)
{
    private const byte NoMark = 0;

    private readonly ReadOnlySpan<byte> _text = text;

    /// <summary>A tab is a blank unless it delimits. Then a second space stands in, which saves a test.</summary>
    private readonly byte _tab = delimiter == '\t' ? (byte)' ' : (byte)'\t';

    private long _nextLine = firstLine;

    public int Position { get; private set; }

    /// <summary>The line on which the present row starts.</summary>
    public long Line { get; private set; }

    public bool RowEnded { get; private set; } = true;

    /// <summary>Whether the last cell from <see cref="NextCell"/> was in quotes.</summary>
    public bool WasQuoted { get; private set; }

    /// <summary>
    /// Whether a quote was never closed, or closed lines later in the middle of a cell. Later rows cannot be trusted.
    /// </summary>
    public bool HasBrokenQuote { get; private set; }

    /// <summary>The length of the rows that end in a text, where a line end within quotes ends none.</summary>
    public static int WholeRows(ReadOnlySpan<byte> text, Dialect dialect)
    {
        text = text[..(text.LastIndexOf((byte)'\n') + 1)];
        int rowStart = 0;
        int at = 0;
        while (true)
        {
            int skip = text[at..].IndexOf((byte)'"');
            if (skip < 0)
                return text.Length;
            int lineEnd = text.Slice(at, skip).LastIndexOf((byte)'\n');
            if (lineEnd >= 0)
                rowStart = at + lineEnd + 1;
            int quote = at + skip;
            if (StartsCell(text, quote, dialect.Delimiter) && !dialect.Comments.IsComment(text[rowStart..]))
                quote = ClosingQuote(text, quote);
            if (quote < 0)
                return rowStart;
            at = quote + 1;
        }
    }

    /// <summary>
    /// Moves to the next row, past comments and rows of empty cells. The present row must have been read to its end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextRow()
    {
        while (Position < _text.Length)
        {
            // One test lets most rows through: '-', '.' and the digits lie together, and none starts an idle line.
            if (_text[Position] is (>= (byte)'-' and <= (byte)'9') || !TrySkipIdleLine())
            {
                Line = _nextLine;
                RowEnded = false;
                return true;
            }
        }

        tally?.LastRow = Line;
        return false;
    }

    /// <summary>
    /// Reads the next cell if it is a plain, finite number, quoted or not. Otherwise it does not move.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNumber(out double value)
    {
        int at = SkipBlanks(Position);
        int quotes = _text[at] == '"' ? 1 : 0;

        // A comma that is both the mark and the delimiter is the mark only within quotes.
        byte markHere = mark == delimiter && quotes == 0 ? NoMark : mark;
        int end = DecimalParser.Parse(_text, at + quotes, markHere, out value);
        if (end < 0 || !double.IsFinite(value))
            return false;
        if (quotes != 0 && _text[end] != '"')
            return false;
        return TryEndCell(end + quotes);
    }

    /// <summary>The next cell, without its quotes and the blanks around them. A doubled quote stays doubled.</summary>
    public ReadOnlySpan<byte> NextCell()
    {
        int start = SkipBlanks(Position);
        int from = start;
        WasQuoted = false;
        if (_text[start] == '"')
        {
            int close = ClosingQuote(_text, start);
            from = close < 0 ? _text.Length - 1 : close + 1;
            int lines = _text[start..from].Count((byte)'\n');
            _nextLine += lines;
            if (close >= 0 && TryEndCell(from))
            {
                WasQuoted = true;
                return _text[(start + 1)..close];
            }

            // On one line, as in "5" disk, the quotes are only letters of the cell.
            HasBrokenQuote |= close < 0 || lines > 0;
        }

        ReadOnlySpan<byte> rest = _text[from..];
        int end = from + (delimiter == ' ' ? rest.IndexOfAny(" \t\n"u8) : rest.IndexOfAny(delimiter, (byte)'\n'));
        TryEndCell(end);
        while (end > start && IsBlank(_text[end - 1]))
            end--;
        return _text[start..end];
    }

    /// <summary>Whether only blanks stand between a place and the delimiter or line end before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsCell(ReadOnlySpan<byte> text, int at, byte delimiter)
    {
        int before = at - 1;
        while (before >= 0 && text[before] != delimiter && text[before] is (byte)' ' or (byte)'\t')
            before--;
        if (before < 0 || text[before] == delimiter || text[before] == '\n')
            return true;

        // Where spaces delimit, so does a tab.
        return delimiter == ' ' && before < at - 1;
    }

    /// <summary>The place of the next quote that is not doubled, or −1.</summary>
    private static int ClosingQuote(ReadOnlySpan<byte> text, int open)
    {
        int at = open + 1;
        while (true)
        {
            int skip = text[at..].IndexOf((byte)'"');
            if (skip < 0)
                return -1;
            int quote = at + skip;
            if (text[quote + 1] != '"')
                return quote;
            at = quote + 2;
        }
    }

    /// <summary>Passes over a comment, or a line of empty cells.</summary>
    private bool TrySkipIdleLine()
    {
        int at = Position;
        bool hasDelimiter = false;
        while (_text[at] == delimiter || IsBlank(_text[at]) || _text[at..].StartsWith("\"\""u8))
        {
            hasDelimiter |= _text[at] == delimiter;
            at += _text[at] == '"' ? 2 : 1;
        }

        // A lone "" is how a missing value is written in a file of one column.
        bool empty = _text[at] == '\n' && (hasDelimiter || _text[Position] != '"');
        if (empty && hasDelimiter && delimiter != ' ')
            tally?.AddEmptyRow(_nextLine);
        if (!empty && !IsAtComment())
            return false;
        Position = at + _text[at..].IndexOf((byte)'\n') + 1;
        _nextLine++;
        return true;
    }

    private readonly bool IsAtComment()
    {
        if (_text[Position] is not ((byte)'#' or (byte)'`'))
            return false;
        ReadOnlySpan<byte> lines = _text[Position..];
        bool isComment = comments.IsComment(lines);
        if (isComment && lines[0] == '#')
            tally?.AddComment(_nextLine);
        else if (!isComment && CommentRule.LooksLikeComment(lines))
            tally?.AddHashRow(_nextLine);
        return isComment;
    }

    /// <summary>Moves to the next cell or row, if only blanks stand between the place and the cell's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryEndCell(int end)
    {
        if (_text[end] == delimiter && delimiter != ' ')
        {
            Position = end + 1;
            return true;
        }

        int at = SkipBlanks(end);
        if (_text[at] == '\n')
        {
            Position = at + 1;
            RowEnded = true;
            _nextLine++;
            return true;
        }

        if (_text[at] == delimiter)
            Position = at + 1;
        else if (delimiter == ' ' && at > end)
            Position = at;
        else
            return false;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsBlank(byte letter) => letter <= ' ' && (letter == ' ' || letter == '\r' || letter == _tab);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int SkipBlanks(int at)
    {
        while (IsBlank(_text[at]))
            at++;
        return at;
    }
}

using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>Walks through the rows and cells of whole lines. A quote counts only at the start of a cell. A space as the delimiter stands for any run of blanks.</summary>
internal ref struct CellCursor(ReadOnlySpan<byte> text, long firstLine, byte delimiter, byte mark = (byte)'.')
{
    private readonly ReadOnlySpan<byte> _text = text;
    private readonly byte _tab = delimiter == '\t' ? (byte)' ' : (byte)'\t';
    private long _nextLine = firstLine;

    public int Position { get; private set; }

    /// <summary>The line on which the present row starts.</summary>
    public long Line { get; private set; }

    public bool RowEnded { get; private set; } = true;

    /// <summary>Whether the last cell from <see cref="NextCell"/> was in quotes.</summary>
    public bool WasQuoted { get; private set; }

    /// <summary>Whether a quote was never closed, or closed lines later in the middle of a cell. Rows after it cannot be trusted.</summary>
    public bool HasBrokenQuote { get; private set; }

    /// <summary>The length of the rows that end in a text, where a line end within quotes ends none.</summary>
    public static int WholeRows(ReadOnlySpan<byte> text, byte delimiter)
    {
        text = text[..(text.LastIndexOf((byte)'\n') + 1)];
        for (int at = 0, whole = 0, skip; (skip = text[at..].IndexOf((byte)'"')) >= 0;)
        {
            int lineEnd = text.Slice(at, skip).LastIndexOf((byte)'\n'), quote = at + skip, before = quote - 1;
            whole = lineEnd < 0 ? whole : at + lineEnd + 1;
            while (before >= 0 && text[before] != delimiter && text[before] is (byte)' ' or (byte)'\t')
                before--;
            bool opens = before < 0 || text[before] == delimiter || text[before] == '\n' || (delimiter == ' ' && before < quote - 1);
            at = opens && !IsComment(text[whole..]) ? ClosingQuote(text, quote) + 1 : quote + 1;
            if (at == 0)
                return whole;
        }

        return text.Length;
    }

    /// <summary>"#" alone or before a blank, and a Markdown fence. Cells such as #N/A and #1 are data.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line) => line is [(byte)'#', (byte)' ' or (byte)'\r' or (byte)'\n' or (byte)'#', ..] and not [_, _, (byte)'#', (byte)'#', ..] or [(byte)'`', (byte)'`', (byte)'`', ..];

    /// <summary>Moves to the next row, past comments and rows of empty cells. The present row must have been read to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextRow()
    {
        while (Position < _text.Length)
        {
            if (_text[Position] is (>= (byte)'-' and <= (byte)'9') || !SkipIdleLine())
            {
                (Line, RowEnded) = (_nextLine, false);
                return true;
            }
        }

        return false;
    }

    /// <summary>Reads the next cell if it is a plain, finite number, quoted or not. Otherwise it stays where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNumber(out double value)
    {
        int at = SkipBlanks(Position), quoted = _text[at] == '"' ? 1 : 0;
        int end = DecimalParser.Parse(_text, at + quoted, mark == delimiter && quoted == 0 ? (byte)'\0' : mark, out value);
        return end >= 0 && double.IsFinite(value) && (quoted == 0 || _text[end] == '"') && TryEndCell(end + quoted);
    }

    /// <summary>The next cell, without its quotes and the blanks around them. A doubled quote stays doubled.</summary>
    public ReadOnlySpan<byte> NextCell()
    {
        int start = SkipBlanks(Position), from = start;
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

            HasBrokenQuote |= close < 0 || lines > 0;
        }

        int end = from + (delimiter == ' ' ? _text[from..].IndexOfAny(" \t\n"u8) : _text[from..].IndexOfAny(delimiter, (byte)'\n'));
        TryEndCell(end);
        while (end > start && IsBlank(_text[end - 1]))
            end--;
        return _text[start..end];
    }

    private static int ClosingQuote(ReadOnlySpan<byte> text, int open)
    {
        for (int at = open + 1, skip; (skip = text[at..].IndexOf((byte)'"')) >= 0; at += skip + 2)
        {
            if (text[at + skip + 1] != '"')
                return at + skip;
        }

        return -1;
    }

    private bool SkipIdleLine()
    {
        int at = Position, cells = 1;
        for (; _text[at] == delimiter || IsBlank(_text[at]) || _text[at..].StartsWith("\"\""u8); at += _text[at] == '"' ? 2 : 1)
            cells += _text[at] == delimiter ? 1 : 0;

        // A lone "" is how a missing value is written in a file of one column.
        bool empty = _text[at] == '\n' && (cells > 1 || _text[Position] != '"');
        if (!empty && !IsComment(_text[Position..]))
            return false;
        Position = at + _text[at..].IndexOf((byte)'\n') + 1;
        _nextLine++;
        return true;
    }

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
            (Position, RowEnded, _nextLine) = (at + 1, true, _nextLine + 1);
        else if (_text[at] == delimiter)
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

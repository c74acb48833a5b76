using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>Walks through whole lines of blank-separated words, as Matrix Market and LIBSVM have them.</summary>
/// <remarks>
/// The text must end in LF, which stops every scan. A Try method that fails leaves the cursor where it was. Plain
/// numbers are read inline and without allocating; any other word takes a slow path.
/// </remarks>
internal ref struct WordCursor(ReadOnlySpan<byte> text, long firstLine, byte comment, ReadContext context)
{
    private readonly ReadOnlySpan<byte> _text = text;
    private int _at;
    private int _lineStart;

    public long Line { get; private set; } = firstLine;

    /// <summary>Whether only a comment is left of the line, or nothing.</summary>
    public readonly bool AtLineEnd => _text[_at] == '\n' || _text[_at] == comment;

    /// <summary>The rest of the present word.</summary>
    public readonly string Word => TextEncodings.Decode(_text[_at..WordEnd()]);

    /// <summary>Whether a Markdown fence starts here, as it does in data that was pasted.</summary>
    private readonly bool AtFence
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _text[_at] == '`' && _text[_at..].StartsWith("```"u8);
    }

    /// <summary>Moves to the first word of the next line that has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextLine()
    {
        while (_at < _text.Length)
        {
            _lineStart = _at;
            _at = SkipBlanks(_at);
            if (!AtLineEnd && !AtFence)
                return true;
            EndLine();
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndLine()
    {
        _at += _text[_at] == '\n' ? 1 : _text[_at..].IndexOf((byte)'\n') + 1;
        Line++;
    }

    /// <summary>Reads a word that is a whole number within bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryIndex(long least, long most, out long index)
    {
        int end = DecimalParser.ParseIndex(_text, _at, out index);
        if (!IsWholeWord(end))
            return TryIndexAsNumber(least, most, out index);
        if (index < least || index > most)
            return false;
        MoveTo(end);
        return true;
    }

    /// <summary>Reads the "12:" of "12:0.5".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryKey(long least, long most, out long key)
    {
        int end = DecimalParser.ParseIndex(_text, _at, out key);
        if (end < 0 || _text[end] != ':' || key < least || key > most)
            return false;
        _at = end + 1;
        return true;
    }

    /// <summary>Reads a word that is a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNumber(out double value)
    {
        int end = DecimalParser.Parse(_text, _at, (byte)'.', out value);
        if (!IsWholeWord(end))
            return TrySpelledNumber(out value);
        if (!double.IsFinite(value))
            return false;
        MoveTo(end);
        return true;
    }

    /// <summary>Passes over a word that starts with the prefix.</summary>
    public bool TrySkip(ReadOnlySpan<byte> prefix)
    {
        if (!_text[_at..].StartsWith(prefix))
            return false;
        MoveTo(WordEnd());
        return true;
    }

    /// <summary>Why the present word, which stands in the given place of the matrix, is no usable number.</summary>
    public readonly string NotANumber(string place) => AtLineEnd || WordEnd() == _at
        ? $"the value{place} is missing; the line or the file is truncated"
        : CellText.Explain(Word, place);

    /// <summary>A fault at the present word. Its column is its number among the line's words.</summary>
    public readonly InvalidInputException Fault(string cause)
    {
        int column = 1;
        for (int i = _lineStart + 1; i <= _at; i++)
        {
            bool endsWord = _text[i - 1] > ' ' && _text[i] <= ' ';
            if (endsWord)
                column++;
        }

        return context.Fault(Line, column, cause);
    }

    /// <summary>MATLAB's dlmwrite and its like print indices as 1.0000e+00.</summary>
    private bool TryIndexAsNumber(long least, long most, out long index)
    {
        int end = DecimalParser.Parse(_text, _at, (byte)'.', out double value);
        if (end < 0 && SpelledNumbers.TryPlain(Word, NumberStyle.Plain, out value))
            end = WordEnd();
        index = (long)value;
        if (!IsWholeWord(end) || index != value || index < least || index > most)
            return false;
        MoveTo(end);
        return true;
    }

    private bool TrySpelledNumber(out double value)
    {
        CellKind kind = CellText.Read(Word, NumberStyle.Plain, out Complex number);
        value = number.Real;
        if (kind != CellKind.Real)
            return false;
        MoveTo(WordEnd());
        return true;
    }

    /// <summary>Whether a parser found a number, and the word ends with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsWholeWord(int end) => end >= 0 && _text[end] <= ' ';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int end) => _at = SkipBlanks(end);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int SkipBlanks(int at)
    {
        while (_text[at] is (byte)' ' or (byte)'\t' or (byte)'\r')
            at++;
        return at;
    }

    private readonly int WordEnd() =>
        _at + _text[_at..].IndexOfAny([(byte)' ', (byte)'\t', (byte)'\r', (byte)'\n', comment]);
}

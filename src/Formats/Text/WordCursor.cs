using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Formats;

/// <summary>Walks through whole lines of blank-separated words, as Matrix Market and LIBSVM have them.</summary>
internal ref struct WordCursor(ReadOnlySpan<byte> text, long firstLine, byte comment, ReadContext context)
{
    private readonly ReadOnlySpan<byte> _text = text;
    private int _at;
    private int _lineStart;

    public long Line { get; private set; } = firstLine;

    /// <summary>Whether only a comment is left of the line, or nothing.</summary>
    public readonly bool AtLineEnd => _text[_at] == '\n' || _text[_at] == comment;

    /// <summary>The rest of the present word.</summary>
    public readonly string Word => TextInput.Decode(_text[_at..WordEnd()]);

    /// <summary>Moves to the first word of the next line that has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool NextLine()
    {
        while (_at < _text.Length)
        {
            _lineStart = _at;
            _at = SkipBlanks(_at);
            if (!AtLineEnd && (_text[_at] != '`' || !_text[_at..].StartsWith("```"u8)))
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
        return end >= 0 && _text[end] <= ' ' ? index >= least && index <= most && MoveTo(end) : TryIndexAsNumber(least, most, out index);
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
        return end >= 0 && _text[end] <= ' ' ? double.IsFinite(value) && MoveTo(end) : TrySpelledNumber(out value);
    }

    public bool TrySkip(ReadOnlySpan<byte> prefix) => _text[_at..].StartsWith(prefix) && MoveTo(WordEnd());

    /// <summary>Why the present word, which stands in the given place of the matrix, is not a number that can be used.</summary>
    public readonly string NotANumber(string place) =>
        AtLineEnd || WordEnd() == _at ? $"the value{place} is missing; the line or the file is truncated" : CellText.Explain(Word, place);

    /// <summary>A fault at the present word.</summary>
    public readonly InvalidInputException Fault(string cause)
    {
        int column = 1;
        for (int i = _lineStart + 1; i <= _at; i++)
            column += _text[i - 1] > ' ' && _text[i] <= ' ' ? 1 : 0;
        return context.Fault(Line, column, cause);
    }

    /// <summary>MATLAB's dlmwrite and its like print indices as 1.0000e+00.</summary>
    private bool TryIndexAsNumber(long least, long most, out long index)
    {
        int end = DecimalParser.Parse(_text, _at, (byte)'.', out double value);
        index = (long)value;
        return end >= 0 && _text[end] <= ' ' && index == value && index >= least && index <= most && MoveTo(end);
    }

    private bool TrySpelledNumber(out double value)
    {
        CellKind kind = CellText.Read(Word, NumberStyle.Plain, out Complex number);
        value = number.Real;
        return kind == CellKind.Real && MoveTo(WordEnd());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MoveTo(int end)
    {
        _at = SkipBlanks(end);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int SkipBlanks(int at)
    {
        while (_text[at] is (byte)' ' or (byte)'\t' or (byte)'\r')
            at++;
        return at;
    }

    private readonly int WordEnd() => _at + _text[_at..].IndexOfAny([(byte)' ', (byte)'\t', (byte)'\r', (byte)'\n', comment]);
}

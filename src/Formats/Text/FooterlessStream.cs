namespace Plumb.Formats;

/// <summary>A text without its last lines, for --skip-footer. It holds back as many as may yet be the last.</summary>
internal sealed class FooterlessStream(Stream text, int footerLines, ReadContext context) : ForwardStream
{
    private const int ReadBytes = 1 << 18;

    private byte[] _buffer = new byte[2 * ReadBytes];

    // What lies from _start to _safe is surely above the footer, and the rest up to _end is held back.
    private int _start;
    private int _safe;
    private int _end;
    private bool _ended;
    private bool _gaveAny;

    public override int Read(Span<byte> buffer)
    {
        while (_start == _safe && !_ended)
            Fill();
        int count = Math.Min(buffer.Length, _safe - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            text.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>A text without the LF, CRLF or CR at its end.</summary>
    private static ReadOnlySpan<byte> WithoutLineEnd(ReadOnlySpan<byte> lines) => lines switch
    {
        [.., (byte)'\r', (byte)'\n'] => lines[..^2],
        [.., (byte)'\r' or (byte)'\n'] => lines[..^1],
        _ => lines,
    };

    private static ReadOnlySpan<byte> WithoutLastLine(ReadOnlySpan<byte> lines) =>
        lines[..(WithoutLineEnd(lines).LastIndexOfAny((byte)'\r', (byte)'\n') + 1)];

    private void Fill()
    {
        context.Cancellation.ThrowIfCancellationRequested();
        int held = _end - _safe;
        if (held >= Limits.LineBytes)
            throw context.Fault($"--skip-footer takes more than the limit of {Limits.LineBytes >> 20} MiB");

        // At least as much is read as is held, so that searching it again does not add up.
        byte[] target = 2 * held <= _buffer.Length ? _buffer : new byte[2 * _buffer.Length];
        _buffer.AsSpan(_safe.._end).CopyTo(target);
        _buffer = target;
        _start = 0;
        _end = held + text.ReadAtLeast(_buffer.AsSpan(held), _buffer.Length - held, throwOnEndOfStream: false);
        _ended = _end < _buffer.Length;

        // DOS's end of file is no line.
        ReadOnlySpan<byte> lines = _buffer.AsSpan(0, _end).TrimEnd((byte)0x1A);
        ReadOnlySpan<byte> above = lines;
        for (int line = 0; line < footerLines && !above.IsEmpty; line++)
            above = WithoutLastLine(above);
        _safe = above.Length;
        _gaveAny |= _safe > 0;
        if (_ended)
            CheckEnd(lines);
    }

    private void CheckEnd(ReadOnlySpan<byte> lines)
    {
        if (!_gaveAny)
            throw context.Fault($"nothing is left after --skip-footer {footerLines}");

        // An editor does not show them, so the user may not have counted them.
        if (!lines[WithoutLastLine(lines).Length..].ContainsAnyExcept(" \t\r\n"u8))
            context.Note($"the file ends in an empty line, which counts among the {footerLines} of --skip-footer");
    }
}

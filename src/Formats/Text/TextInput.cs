using System.Text;
using System.Text.Unicode;

namespace Plumb.Formats;

/// <summary>Parses whole lines on one thread, and later hands over what it found, in the file's order.</summary>
internal interface IChunkParser
{
    void Parse(ReadOnlySpan<byte> lines, long firstLine);

    void Deliver();
}

/// <summary>A text file as whole lines of bytes. Every line ends in LF, the last one too; a CR that is left stands before an LF, and counts as a blank.</summary>
internal sealed class TextInput : IDisposable
{
    private const int ChunkBytes = 1 << 19;

    private readonly Stream _stream;
    private byte[] _buffer;
    private int _start;
    private int _end;
    private bool _ended;
    private int _notedLegacy;

    public TextInput(InputFile file)
    {
        (Context, Extension, Length) = (file.Context, file.Extension, file.Length);
        Encoding? encoding = TextEncodings.Detect(file.Content.Head, Context);
        _stream = encoding is null ? file.Content : Encoding.CreateTranscodingStream(file.Content, encoding, Encoding.UTF8, leaveOpen: true);
        _buffer = new byte[Math.Min(ChunkBytes, (Length ?? ChunkBytes) + 8)];
        Fill();
        while (Held.StartsWith("\uFEFF"u8))
            _start += 3;
    }

    public ReadContext Context { get; }

    public string Extension { get; }

    /// <summary>The file's size in bytes, if it is known.</summary>
    public long? Length { get; }

    /// <summary>The number of the next line, from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>Whether <see cref="Peek"/> has shown all that is left.</summary>
    public bool IsAllHeld => _ended;

    private Span<byte> Held => _buffer.AsSpan(_start.._end);

    /// <summary>The whole lines at hand: at least so many, unless the file or the limit on a line ends first.</summary>
    public ReadOnlySpan<byte> Peek(int lines = 1)
    {
        while (!_ended && (lines == 1 ? !Held.Contains((byte)'\n') : Held.Count((byte)'\n') < lines))
        {
            if (Held.Length > Limits.LineBytes / 2 && Held.Contains((byte)'\n'))
                break;
            Fill();
        }

        return Held[..WholeLines(Held)];
    }

    public void Advance(int bytes)
    {
        Line += Held[..bytes].Count((byte)'\n');
        _start += bytes;
    }

    /// <summary>The next line without its end, valid until the next call.</summary>
    public bool TryReadLine(out ReadOnlySpan<byte> line)
    {
        Context.Cancellation.ThrowIfCancellationRequested();
        line = Peek();
        if (line.IsEmpty)
            return false;
        line = line[..line.IndexOf((byte)'\n')];
        Advance(line.Length + 1);
        return true;
    }

    /// <summary>Parses the rest on all threads. wholeRecords gives the length of the records that end in a text, where one may span lines.</summary>
    public void ParseRest(Func<IChunkParser> createParser, Func<ReadOnlySpan<byte>, int>? wholeRecords = null) =>
        OrderedWork.Run(_ended ? 1 : Context.Threads, () =>
        {
            IChunkParser parser = createParser();
            ArraySegment<byte> chunk = new([]);
            long firstLine = 0;
            return new OrderedWork.Worker(Take, () => parser.Parse(chunk, firstLine), parser.Deliver);

            bool Take()
            {
                firstLine = Line;
                chunk = TakeChunk(chunk.Array!, wholeRecords ?? WholeLines);
                return chunk.Count > 0;
            }
        }, Context.Cancellation);

    /// <summary>A cell as text. One that is not UTF-8 is taken as Windows-1252, which keeps different texts different.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : TextEncodings.DecodeLegacy(bytes);

    /// <summary>Decodes a name or a level, which the user will see, and so says once if it had to guess.</summary>
    public string DecodeLabel(ReadOnlySpan<byte> bytes)
    {
        string text = Decode(bytes);
        if (!Utf8.IsValid(bytes) && Interlocked.Exchange(ref _notedLegacy, 1) == 0)
            Context.Note($"{ReadContext.Quote(text)} is not UTF-8 and was read as Windows-1252; if that looks wrong, name the code page with --encoding");
        return text;
    }

    public void Dispose() => _stream.Dispose();

    private static int WholeLines(ReadOnlySpan<byte> text) => text.LastIndexOf((byte)'\n') + 1;

    /// <summary>Hands the buffer over, and goes on in the spare one.</summary>
    private ArraySegment<byte> TakeChunk(byte[] spare, Func<ReadOnlySpan<byte>, int> wholeRecords)
    {
        int length;
        if (!_ended && Held.Length < _buffer.Length / 2)
            Fill();
        while ((length = _ended ? Held.Length : wholeRecords(Held)) == 0 && !_ended)
            Fill();
        ArraySegment<byte> chunk = new(_buffer, _start, length);
        Advance(length);
        if (!_ended)
            MoveTo(spare.Length >= _buffer.Length ? spare : GC.AllocateUninitializedArray<byte>(_buffer.Length));
        return chunk;
    }

    private void MoveTo(byte[] buffer)
    {
        Held.CopyTo(buffer);
        (_buffer, _start, _end) = (buffer, 0, _end - _start);
    }

    private void Fill()
    {
        Context.Cancellation.ThrowIfCancellationRequested();
        if (Held.Length >= Limits.LineBytes)
            throw Context.Fault(Line, $"the line is longer than the limit of {Limits.LineBytes >> 20} MiB, or a quote in it is never closed");
        bool crowded = Held.Length > _buffer.Length / 2;
        MoveTo(crowded ? GC.AllocateUninitializedArray<byte>(Math.Min(2 * _buffer.Length, Limits.LineBytes + 1)) : _buffer);

        // One byte stays free for a last line end. The byte before the new ones may be a CR that waited for its successor.
        int from = Math.Max(0, _end - 1), room = _buffer.Length - 1 - _end;
        int count = _stream.ReadAtLeast(_buffer.AsSpan(_end, room), room, throwOnEndOfStream: false);
        (_end, _ended) = (_end + count, count < room);
        if (_ended && Held is [.., 0x1A])
            _end--;
        if (_ended && Held is [.., not (byte)'\n'])
            _buffer[_end++] = (byte)'\n';
        ReplaceLoneReturns(_buffer.AsSpan(Math.Min(from, _end).._end));
    }

    private static void ReplaceLoneReturns(Span<byte> text)
    {
        for (int at; (at = text.IndexOf((byte)'\r')) >= 0 && at < text.Length - 1; text = text[(at + 1)..])
        {
            if (text[at + 1] != '\n')
                text[at] = (byte)'\n';
        }
    }
}

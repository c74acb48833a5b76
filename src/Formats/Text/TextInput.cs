using System.Text;
using System.Text.Unicode;

namespace Plumb.Formats;

/// <summary>
/// A text file as whole lines of bytes. Every line ends in LF, the last one too. A CR that is left stands before an LF,
/// and counts as a blank.
/// </summary>
internal sealed class TextInput : IDisposable
{
    /// <summary>A chunk stays in the cache from being read until it is parsed.</summary>
    private const int ChunkBytes = 1 << 19;

    /// <summary>
    /// Room beyond a small file's size, so that the first read meets its end, and an LF can be added.
    /// </summary>
    private const int SpareBytes = 8;

    private const byte DosEndOfFile = 0x1A;

    private readonly Stream _stream;
    private readonly IdleText _idle;
    private byte[] _buffer;
    private int _start;
    private int _end;
    private bool _ended;
    private bool _notedLegacy;

    public TextInput(InputFile file)
    {
        Context = file.Context;
        Extension = file.Extension;
        Length = file.Length;
        _stream = TextEncodings.Detect(file.Content.Head, Context) is { } encoding
            ? Encoding.CreateTranscodingStream(file.Content, encoding, Encoding.UTF8, leaveOpen: true)
            : file.Content;
        if (Context.Options.SkipFooter < 0)
            throw new InvalidInputException("--skip-footer cannot be negative");
        if (Context.Options.SkipFooter is > 0 and int footerLines)
            _stream = new FooterlessStream(_stream, footerLines, Context);
        _idle = new IdleText(file);
        _buffer = new byte[Math.Min(ChunkBytes, (Length ?? ChunkBytes) + SpareBytes)];
        Fill();
        while (Held.StartsWith(ByteOrderMark))
            _start += ByteOrderMark.Length;
    }

    /// <summary>The length of the records that end in a text.</summary>
    public delegate int WholeRecords(ReadOnlySpan<byte> text);

    public ReadContext Context { get; }

    public string Extension { get; }

    /// <summary>The file's size in bytes, if it is known.</summary>
    public long? Length { get; }

    /// <summary>The number of the next line, from 1.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>Whether <see cref="Peek"/> has shown all that is left.</summary>
    public bool IsAllHeld => _ended;

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    private Span<byte> Held => _buffer.AsSpan(_start.._end);

    /// <summary>The whole lines at hand: at least so many, unless the file or the limit on a line ends first.</summary>
    public ReadOnlySpan<byte> Peek(int lines = 1)
    {
        while (!_ended && !Holds(lines))
        {
            bool nearsLimit = Held.Length > Limits.LineBytes / 2;
            if (nearsLimit && Holds(lines: 1))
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

    /// <summary>Leaves out what follows so many bytes, once all is held.</summary>
    public void EndAt(int bytes) => _end = _start + bytes;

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

    /// <summary>Parses the rest on all threads.</summary>
    /// <param name="createParser">Makes one thread's parser.</param>
    /// <param name="wholeRecords">How much of a text may be parsed before the end is seen. Default: its lines.</param>
    /// <param name="onAllHeld">Runs if the end comes in sight meanwhile, before the last chunk is taken.</param>
    public void ParseRest(Func<IChunkParser> createParser, WholeRecords? wholeRecords = null, Action? onAllHeld = null)
    {
        OrderedWork.Run(_ended ? 1 : Context.Threads, CreateWorker, Context.Cancellation);

        OrderedWork.Worker CreateWorker()
        {
            IChunkParser parser = createParser();
            ArraySegment<byte> chunk = new([]);
            long firstLine = 0;
            return new OrderedWork.Worker(Take, () => parser.Parse(chunk, firstLine), parser.Deliver);

            bool Take()
            {
                firstLine = Line;
                chunk = TakeChunk(spare: chunk.Array!, wholeRecords ?? WholeLines, onAllHeld);
                return chunk.Count > 0;
            }
        }
    }

    /// <summary>Decodes a name or a level, which the user will see, and so says once if it had to guess.</summary>
    public string DecodeLabel(ReadOnlySpan<byte> bytes)
    {
        string text = TextEncodings.Decode(bytes);
        if (Utf8.IsValid(bytes))
            return text;
        bool wasNoted = Interlocked.Exchange(ref _notedLegacy, true);
        if (!wasNoted)
        {
            Context.Note(
                $"{text.Quoted()} is not UTF-8 and was read as Windows-1252; "
                + "if that looks wrong, name the code page with --encoding");
        }

        return text;
    }

    public void Dispose() => _stream.Dispose();

    private static int WholeLines(ReadOnlySpan<byte> text) => text.LastIndexOf((byte)'\n') + 1;

    /// <summary>A CR at the very end is left, since an LF may yet follow it.</summary>
    private static void ReplaceLoneReturns(Span<byte> text)
    {
        while (true)
        {
            int at = text.IndexOf((byte)'\r');
            if (at < 0 || at == text.Length - 1)
                return;
            if (text[at + 1] != '\n')
                text[at] = (byte)'\n';
            text = text[(at + 1)..];
        }
    }

    /// <summary>The search for one line stops at its end, while a count goes through all that is held.</summary>
    private bool Holds(int lines) => lines == 1 ? Held.Contains((byte)'\n') : Held.Count((byte)'\n') >= lines;

    /// <summary>Hands the buffer over, and goes on in the spare one.</summary>
    private ArraySegment<byte> TakeChunk(byte[] spare, WholeRecords wholeRecords, Action? onAllHeld)
    {
        int length = _ended ? Held.Length : FillToRecordEnd(wholeRecords, onAllHeld);
        ArraySegment<byte> chunk = new(_buffer, _start, length);
        Advance(length);
        if (!_ended)
            MoveTo(spare.Length >= _buffer.Length ? spare : GC.AllocateUninitializedArray<byte>(_buffer.Length));
        return chunk;
    }

    /// <summary>Reads until a record or the file ends, and returns the length of the whole records held.</summary>
    private int FillToRecordEnd(WholeRecords wholeRecords, Action? onAllHeld)
    {
        if (Held.Length < _buffer.Length / 2)
            Fill();
        while (!_ended)
        {
            int length = wholeRecords(Held);
            if (length > 0)
                return length;
            Fill();
        }

        onAllHeld?.Invoke();
        return Held.Length;
    }

    private void MoveTo(byte[] buffer)
    {
        Held.CopyTo(buffer);
        _buffer = buffer;
        _end -= _start;
        _start = 0;
    }

    private void Fill()
    {
        Context.Cancellation.ThrowIfCancellationRequested();
        MakeRoom();

        // The byte before the new ones may be a CR that waited for its successor.
        int unscanned = Math.Max(0, _end - 1);

        // One byte stays free for a last line end.
        int room = _buffer.Length - 1 - _end;
        int count = _stream.ReadAtLeast(_buffer.AsSpan(_end, room), room, throwOnEndOfStream: false);
        _end += count;
        _ended = count < room;
        if (_ended)
            EndLastLine();
        Span<byte> fresh = _buffer.AsSpan(Math.Min(unscanned, _end).._end);
        ReplaceLoneReturns(fresh);
        _idle.Check(fresh);
    }

    /// <summary>Moves what is held to the front, of a larger buffer if it takes more than half.</summary>
    private void MakeRoom()
    {
        if (Held.Length >= Limits.LineBytes)
        {
            throw Context.Fault(
                Line,
                $"the line is longer than the limit of {Limits.LineBytes >> 20} MiB, or a quote in it is never closed");
        }

        if (Held.Length > _buffer.Length / 2)
            MoveTo(GC.AllocateUninitializedArray<byte>(Math.Min(2 * _buffer.Length, Limits.LineBytes + 1)));
        else
            MoveTo(_buffer);
    }

    private void EndLastLine()
    {
        if (Held is [.., DosEndOfFile])
            _end--;
        if (Held is [.., not (byte)'\n'])
            _buffer[_end++] = (byte)'\n';
    }
}

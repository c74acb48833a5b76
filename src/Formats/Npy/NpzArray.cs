using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace Plumb.Formats;

/// <summary>One array of an .npz archive, read from start to end and checked against its checksum.</summary>
internal sealed class NpzArray : ForwardStream
{
    /// <summary>So many numbers are converted at once, which the cache holds.</summary>
    private const int BatchNumbers = 1 << 14;

    private const int SkippedBytesAtOnce = 4096;

    private readonly ZipArchiveEntry _entry;
    private readonly ReadContext _context;
    private readonly Stream _stream;
    private readonly Crc32 _checksum = new();
    private byte[] _bytes = [];
    private double[] _numbers = [];
    private int _next;
    private int _held;

    public NpzArray(ZipArchiveEntry entry, ReadContext context)
    {
        string name = Path.GetFileNameWithoutExtension(entry.Name);
        _context = context with { Name = $"{context.Name}: array {name.Quoted()}" };
        _entry = entry;
        _stream = entry.Open();
        Header = NpyHeader.Read(this, entry.Length, _context);
        Remaining = Header.Count;
    }

    public NpyHeader Header { get; }

    /// <summary>Numbers that <see cref="ReadBatch"/> has yet to give.</summary>
    public long Remaining { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count = _stream.Read(buffer);
        _checksum.Append(buffer[..count]);
        return count;
    }

    /// <summary>The next run of numbers as doubles, which hold every index exactly.</summary>
    public ReadOnlySpan<double> ReadBatch()
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        NpyType type = Header.Type;
        int count = (int)Math.Min(Remaining, BatchNumbers);
        if (count == 0)
            throw _context.Fault("it has too few entries");
        if (!type.IsNumeric)
            throw _context.Fault("it does not hold numbers");

        // No batch is larger than the first.
        if (_bytes.Length == 0)
        {
            _bytes = new byte[count * type.Bytes];
            _numbers = new double[count * (int)type.Field];
        }

        Span<byte> bytes = _bytes.AsSpan(0, count * type.Bytes);
        ReadExactly(bytes);
        type.Convert(bytes, _numbers);
        Remaining -= count;
        return _numbers.AsSpan(0, count * (int)type.Field);
    }

    /// <summary>The next double; a complex number is two.</summary>
    public double Next()
    {
        if (_next == _held)
        {
            _held = ReadBatch().Length;
            _next = 0;
        }

        return _numbers[_next++];
    }

    public long NextIndex(long least, long most)
    {
        double value = Next();
        bool isIndex = value >= least && value <= most && Header.Type.IsInteger;
        return isIndex ? (long)value : throw NotAnIndex(value, least, most);
    }

    public string ReadText()
    {
        byte[] bytes = new byte[Header.Type.Bytes];
        ReadExactly(bytes);
        return Encoding.ASCII.GetString(bytes).Replace("\0", "", StringComparison.Ordinal);
    }

    /// <summary>Reads on to the end and compares the checksums, which the zip reader leaves undone.</summary>
    public void Verify()
    {
        CopyTo(Null, SkippedBytesAtOnce);
        if (_checksum.GetCurrentHashAsUInt32() != _entry.Crc32)
            throw _context.Fault("it is damaged: its checksum is wrong");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _stream.Dispose();
        base.Dispose(disposing);
    }

    private InvalidInputException NotAnIndex(double value, long least, long most) => Header.Type.IsInteger
        ? _context.Fault($"it holds {value}, outside {least} to {most}")
        : _context.Fault("it does not hold integers");
}

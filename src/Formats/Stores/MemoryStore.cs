using System.IO.MemoryMappedFiles;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Segments of one size, so that growing copies nothing and what has been used up can be freed.
/// A store that is filled at many places at once is scattered: it avoids huge pages, which would all be resident from the start.
/// </summary>
internal sealed class MemoryStore(long reserveBytes, bool scattered = false) : ByteStore
{
    private const long SmallBytes = 256 << 20;

    private readonly long _segmentBytes = Math.Max(4096, reserveBytes <= SmallBytes ? reserveBytes : Math.Min(reserveBytes, Limits.MemoryBytes / 2));
    private readonly List<Storage?> _segments = [];
    private int _released;

    /// <summary>Refuses what the system would grant on credit, and then end the process for.</summary>
    public static void CheckFits(double bytes)
    {
        if (bytes > SmallBytes && bytes > Limits.MemoryBytes * 0.9)
            throw new InsufficientMemoryException();
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        Length = Math.Max(Length, offset + bytes.Length);
        CheckFits(Length);
        while (!bytes.IsEmpty)
        {
            Span<byte> piece = Piece(offset, bytes.Length);
            bytes[..piece.Length].CopyTo(piece);
            bytes = bytes[piece.Length..];
            offset += piece.Length;
        }
    }

    public override void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            Span<byte> piece = Piece(offset, bytes.Length);
            piece.CopyTo(bytes);
            bytes = bytes[piece.Length..];
            offset += piece.Length;
        }
    }

    public override void Release(long offset)
    {
        for (; _released < Math.Min(_segments.Count, offset / _segmentBytes); _released++)
            _segments[_released]?.Dispose();
    }

    public override Storage Take()
    {
        if (_segments is [{ } only])
        {
            _segments.Clear();
            return only;
        }

        Storage whole = Storage.Allocate(Length);
        for (long offset = 0; offset < Length; offset += StoreFactory.SegmentBytes)
        {
            Release(offset);
            Read(offset, whole.As<byte>().Span(offset, (int)Math.Min(StoreFactory.SegmentBytes, Length - offset)));
        }

        Dispose();
        return whole;
    }

    public override void Dispose() => _segments.ForEach(segment => segment?.Dispose());

    private Storage MapSegment()
    {
        using MemoryMappedFile anonymous = MemoryMappedFile.CreateNew(null, _segmentBytes);
        return Storage.Map(anonymous, 0, _segmentBytes, writable: true);
    }

    private Span<byte> Piece(long offset, int wanted)
    {
        (long index, long within) = Math.DivRem(offset, _segmentBytes);
        while (_segments.Count <= index)
            _segments.Add(null);
        Storage segment = _segments[(int)index] ??= scattered ? MapSegment() : Storage.Allocate(_segmentBytes);
        return segment.As<byte>().Span(within, (int)Math.Min(wanted, _segmentBytes - within));
    }
}

using System.IO.MemoryMappedFiles;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Segments of one size, so that growing copies nothing and what has been used up can be freed.</summary>
/// <param name="reserveBytes">The size of a segment, within bounds.</param>
/// <param name="scattered">
/// Whether it is filled at many places at once. It then avoids huge pages, which would all be resident from the start.
/// </param>
internal sealed class MemoryStore(long reserveBytes, bool scattered = false) : ByteStore
{
    /// <summary>
    /// The size where none is known: so large that the C library maps each segment afresh, and gives it back when
    /// freed.
    /// </summary>
    public const long SegmentBytes = 32 << 20;

    private const long PageBytes = 4096;

    /// <summary>Up to this size, it is not worth asking how much memory there is.</summary>
    private const long SmallBytes = 256 << 20;

    /// <summary>The share of the machine's memory that one store may take. The process needs some too.</summary>
    private const double LargestShare = 0.9;

    private readonly long _segmentBytes = SegmentSizeFor(reserveBytes);
    private readonly List<Storage?> _segments = [];
    private int _released;

    /// <summary>Refuses what the system would grant on credit, and then end the process for.</summary>
    public static void CheckFits(double bytes)
    {
        if (bytes > SmallBytes && bytes > Limits.MemoryBytes * LargestShare)
            throw new InsufficientMemoryException();
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        Length = Math.Max(Length, offset + bytes.Length);
        CheckFits(Length);
        while (!bytes.IsEmpty)
        {
            Span<byte> run = RunAt(offset, bytes.Length);
            bytes[..run.Length].CopyTo(run);
            bytes = bytes[run.Length..];
            offset += run.Length;
        }
    }

    public override void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            Span<byte> run = RunAt(offset, bytes.Length);
            run.CopyTo(bytes);
            bytes = bytes[run.Length..];
            offset += run.Length;
        }
    }

    public override void Release(long offset)
    {
        long usedUp = Math.Min(_segments.Count, offset / _segmentBytes);
        for (; _released < usedUp; _released++)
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
        for (long offset = 0; offset < Length; offset += SegmentBytes)
        {
            Release(offset);
            int count = (int)Math.Min(SegmentBytes, Length - offset);
            Read(offset, whole.As<byte>().Span(offset, count));
        }

        Dispose();
        return whole;
    }

    public override void Dispose() => _segments.ForEach(segment => segment?.Dispose());

    private static long SegmentSizeFor(long reserveBytes)
    {
        long granted = reserveBytes <= SmallBytes ? reserveBytes : Math.Min(reserveBytes, Limits.MemoryBytes / 2);
        return Math.Max(PageBytes, granted);
    }

    /// <summary>As many of the wanted bytes as lie in the offset's segment, which is made if it is new.</summary>
    private Span<byte> RunAt(long offset, int wanted)
    {
        (long index, long within) = Math.DivRem(offset, _segmentBytes);
        while (_segments.Count <= index)
            _segments.Add(null);
        Storage segment = _segments[(int)index] ??= CreateSegment();
        return segment.As<byte>().Span(within, (int)Math.Min(wanted, _segmentBytes - within));
    }

    private Storage CreateSegment()
    {
        if (!scattered)
            return Storage.Allocate(_segmentBytes);
        using MemoryMappedFile anonymous = MemoryMappedFile.CreateNew(null, _segmentBytes);
        return Storage.Map(anonymous, 0, _segmentBytes, writable: true);
    }
}

using System.Buffers;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A dense matrix in a file, which it owns: line after line of the major axis, from an offset on.</summary>
internal sealed class StoredDense(
    FileStore file,
    long offset,
    NpyType type,
    MatrixShape shape,
    Axis major,
    ReadContext context) : IMatrixSource, IMappableSource
{
    /// <summary>So much is read at once, and is still in the cache when it is converted.</summary>
    private const int BatchBytes = 1 << 18;

    /// <summary>Reading through a gap this small is quicker than another call to the system.</summary>
    private const int GapBytes = 4096;

    public MatrixShape Shape => shape;

    /// <summary>The file's length and time when it was opened. Null for a spool file.</summary>
    public (long Length, DateTime Written)? Stamp { get; init; }

    /// <summary>Whether the very file that is open has been written to. Another under its name is no change.</summary>
    public bool HasChanged => file.ReadStamp() != Stamp;

    private bool HoldsAlignedDoubles => type.IsNative && offset % sizeof(double) == 0;

    private long Lines => shape.Along(major);

    private long Width => shape.Across(major);

    /// <summary>Takes over the doubles that a reader has gathered.</summary>
    public static IMatrixSource From(ByteStore store, MatrixShape shape, Axis major, ReadContext context)
    {
        if (store is FileStore spooled)
            return new StoredDense(spooled, 0, NpyType.Native(shape.Field), shape, major, context);
        Storage storage = store.Take();
        LongArray<double> values = storage.As<double>();
        DenseView lines = DenseView.ColumnMajor(values, shape.Field, shape.Across(major), shape.Along(major));
        return new DenseData(major == Axis.Columns ? lines : lines.Transposed, storage) { IsFlat = shape.IsFlat };
    }

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, shape.Along(axis));
        return context.Guard(() => axis == major ? ReadLines(start, count) : ReadBand(start, count));
    }

    public StoredDense? FindMappable(Axis axis, long start, long count) =>
        Stamp is not null && HoldsAlignedDoubles && axis == major ? this : null;

    public void Dispose() => file.Dispose();

    private DenseData ReadLines(long start, long count)
    {
        Storage run = ReadRun(start * Width, count * Width);
        return new DenseData(DenseView.ColumnMajor(run.As<double>(), shape.Field, Width, count), run);
    }

    /// <summary>The same few entries of every line.</summary>
    private DenseData ReadBand(long start, long count)
    {
        bool hasNoGaps = Lines == 1 || count == Width || count == 0;
        Storage band = hasNoGaps ? ReadRun(start, Lines * count) : GatherBand(start, count);
        return new DenseData(DenseView.RowMajor(band.As<double>(), shape.Field, Lines, count), band);
    }

    /// <summary>
    /// Entries that follow each other in the file: mapped if they are aligned doubles, else converted.
    /// </summary>
    private Storage ReadRun(long first, long count)
    {
        if (HoldsAlignedDoubles)
            return file.Map(offset + (first * type.Bytes), count * type.Bytes);
        return Allocate(count).DisposeOnFailure(target =>
        {
            Convert(first, count, target.As<double>());
            return target;
        });
    }

    private Storage GatherBand(long start, long count) => Allocate(Lines * count).DisposeOnFailure(target =>
    {
        if ((Width - count) * type.Bytes > GapBytes || Width * type.Bytes > BatchBytes)
            GatherSkippingGaps(start, count, target.As<double>());
        else
            GatherThroughGaps((int)start, (int)count, target.As<double>());
        return target;
    });

    private void GatherSkippingGaps(long start, long count, LongArray<double> target)
    {
        long doubles = count * (int)shape.Field;
        for (long line = 0; line < Lines; line++)
            Convert((line * Width) + start, count, target.Slice(line * doubles, doubles));
    }

    private void GatherThroughGaps(int start, int count, LongArray<double> target)
    {
        int doubles = count * (int)shape.Field;
        int lineBytes = (int)Width * type.Bytes;
        int linesAtOnce = BatchBytes / lineBytes;
        byte[] buffer = new byte[Math.Min(linesAtOnce, Lines) * lineBytes];
        for (long top = 0; top < Lines; top += linesAtOnce)
        {
            int height = (int)Math.Min(linesAtOnce, Lines - top);
            file.Read(offset + (top * lineBytes), buffer.AsSpan(0, height * lineBytes));
            for (int i = 0; i < height; i++)
            {
                Span<byte> wanted = buffer.AsSpan((i * lineBytes) + (start * type.Bytes), count * type.Bytes);
                type.Convert(wanted, target.Span((top + i) * doubles, doubles));
            }
        }
    }

    private Storage Allocate(long entries)
    {
        long bytes = entries * (int)shape.Field * sizeof(double);
        MemoryStore.CheckFits(bytes);
        return Storage.Allocate(bytes);
    }

    private void Convert(long first, long count, LongArray<double> target)
    {
        int components = (int)shape.Field;
        int batchEntries = BatchBytes / type.Bytes;
        int batches = (int)((count + batchEntries - 1) / batchEntries);
        Team.For(batches, context.Threads, batch =>
        {
            long from = (long)batch * batchEntries;
            int entries = (int)Math.Min(batchEntries, count - from);
            byte[] buffer = ArrayPool<byte>.Shared.Rent(entries * type.Bytes);
            Span<byte> bytes = buffer.AsSpan(0, entries * type.Bytes);
            file.Read(offset + ((first + from) * type.Bytes), bytes);
            type.Convert(bytes, target.Span(from * components, entries * components));
            ArrayPool<byte>.Shared.Return(buffer);
        });
    }
}

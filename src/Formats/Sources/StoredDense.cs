using System.Buffers;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A dense matrix in a file, which it owns: the lines of the major axis one after another, from an offset on.</summary>
internal sealed class StoredDense(FileStore file, long offset, NpyType type, MatrixShape shape, Axis major, ReadContext context) : IMatrixSource
{
    private const int BatchBytes = 1 << 18;

    /// <summary>Reading through a gap this small is quicker than another call to the system.</summary>
    private const int GapBytes = 4096;

    public MatrixShape Shape => shape;

    public static MatrixShape ShapeOf(long rows, long columns, Field field, bool flat = false) => new(rows, columns, field, MatrixKind.Dense, rows * columns, flat);

    /// <summary>Takes over the doubles that a reader has gathered.</summary>
    public static IMatrixSource From(ByteStore store, MatrixShape shape, Axis major, ReadContext context)
    {
        if (store is FileStore spooled)
            return new StoredDense(spooled, 0, NpyType.Native(shape.Field), shape, major, context);
        Storage storage = store.Take();
        DenseView lines = DenseView.ColumnMajor(storage.As<double>(), shape.Field, shape.Across(major), shape.Along(major));
        return new DenseData(major == Axis.Columns ? lines : lines.Transposed, storage) { IsFlat = shape.IsFlat };
    }

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, shape.Along(axis));
        long lines = shape.Along(major), width = shape.Across(major);
        return context.Guard(() =>
        {
            if (axis == major)
            {
                Storage run = ReadRun(start * width, count * width);
                return new DenseData(DenseView.ColumnMajor(run.As<double>(), shape.Field, width, count), run);
            }

            Storage band = lines == 1 || count == width || count == 0 ? ReadRun(start, lines * count) : ReadBand(start, count);
            return new DenseData(DenseView.RowMajor(band.As<double>(), shape.Field, lines, count), band);
        });
    }

    public void Dispose() => file.Dispose();

    private Storage ReadRun(long first, long count) => type.IsNative && offset % sizeof(double) == 0
        ? file.Map(offset + (first * type.Bytes), count * type.Bytes)
        : Allocate(count).Fill(target =>
        {
            Convert(first, count, target.As<double>());
            return target;
        });

    /// <summary>The same few entries of every line.</summary>
    private Storage ReadBand(long start, long count) => Allocate(shape.Along(major) * count).Fill(target =>
    {
        long lines = shape.Along(major), width = shape.Across(major), doubles = count * (int)shape.Field;
        LongArray<double> values = target.As<double>();
        if ((width - count) * type.Bytes > GapBytes || width * type.Bytes > BatchBytes)
        {
            for (long line = 0; line < lines; line++)
                Convert((line * width) + start, count, values.Slice(line * doubles, doubles));
            return target;
        }

        int lineBytes = (int)width * type.Bytes, batch = BatchBytes / lineBytes;
        byte[] buffer = new byte[Math.Min(batch, lines) * lineBytes];
        for (long top = 0; top < lines; top += batch)
        {
            int height = (int)Math.Min(batch, lines - top);
            file.Read(offset + (top * lineBytes), buffer.AsSpan(0, height * lineBytes));
            for (int i = 0; i < height; i++)
                type.Convert(buffer.AsSpan((i * lineBytes) + ((int)start * type.Bytes), (int)count * type.Bytes), values.Span((top + i) * doubles, (int)doubles));
        }

        return target;
    });

    private Storage Allocate(long numbers)
    {
        long bytes = numbers * (int)shape.Field * sizeof(double);
        MemoryStore.CheckFits(bytes);
        return Storage.Allocate(bytes);
    }

    private void Convert(long first, long count, LongArray<double> target)
    {
        int batch = BatchBytes / type.Bytes, parts = (int)shape.Field;
        Team.For((int)((count + batch - 1) / batch), context.Threads, index =>
        {
            long from = (long)index * batch;
            int numbers = (int)Math.Min(batch, count - from);
            byte[] buffer = ArrayPool<byte>.Shared.Rent(numbers * type.Bytes);
            Span<byte> bytes = buffer.AsSpan(0, numbers * type.Bytes);
            file.Read(offset + ((first + from) * type.Bytes), bytes);
            type.Convert(bytes, target.Span(from * parts, numbers * parts));
            ArrayPool<byte>.Shared.Return(buffer);
        });
    }
}

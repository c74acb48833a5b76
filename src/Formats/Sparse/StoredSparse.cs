using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>The three arrays of a compressed sparse matrix, each in a spool file that it owns.</summary>
internal sealed class StoredSparse(FileStore starts, FileStore indices, FileStore values, MatrixShape shape, Axis compressed, ReadContext context) : IMatrixSource
{
    public MatrixShape Shape => shape;

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, shape.Along(axis));
        return context.Guard(() => axis == compressed ? ReadLines(start, count) : Crosswise.ReadSparse(this, compressed, start, count, context));
    }

    public void Dispose()
    {
        starts.Dispose();
        indices.Dispose();
        values.Dispose();
    }

    private MatrixData ReadLines(long start, long count) => new Owned<Storage>().Fill(owned =>
    {
        owned.Add(Storage.Allocate((count + 1) * sizeof(long)));
        LongArray<long> window = owned[0].As<long>();
        const int Batch = 1 << 20;
        for (long j = 0; j <= count; j += Batch)
            starts.Read((start + j) * sizeof(long), MemoryMarshal.AsBytes(window.Span(j, (int)Math.Min(Batch, count + 1 - j))));
        long first = window[0], entries = window[count] - first, valueBytes = (int)shape.Field * sizeof(double);
        for (long j = 0; j <= count; j++)
            window[j] -= first;
        owned.Add(indices.Map(first * sizeof(int), entries * sizeof(int)));
        owned.Add(values.Map(first * valueBytes, entries * valueBytes));
        return (MatrixData)new SparseData(Axis.Columns, (int)shape.Across(compressed), shape.Field, window, owned[1].As<int>(), owned[2].As<double>(), owned);
    });
}

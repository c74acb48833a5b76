using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>The three arrays of a compressed sparse matrix, each in a spool file that it owns.</summary>
internal sealed class StoredSparse(
    FileStore starts,
    FileStore indices,
    FileStore values,
    MatrixShape shape,
    Axis compressed,
    ReadContext context) : IMatrixSource
{
    /// <summary>All the starts may be more than one span can hold.</summary>
    private const int StartsAtOnce = 1 << 20;

    public MatrixShape Shape => shape;

    public MatrixData Read(Axis axis, long start, long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start | count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + count, shape.Along(axis));
        return context.Guard(() => axis == compressed
            ? ReadLines(start, count)
            : Crosswise.ReadSparse(this, compressed, start, count, context));
    }

    public void Dispose()
    {
        starts.Dispose();
        indices.Dispose();
        values.Dispose();
    }

    /// <summary>Copies the starts, which must count from the first line's, and maps the entries.</summary>
    private SparseData ReadLines(long start, long count) => new Owned<Storage>().DisposeOnFailure(owned =>
    {
        LongArray<long> lineStarts = owned.Keep(Storage.Allocate((count + 1) * sizeof(long))).As<long>();
        ReadStarts(start, count + 1, lineStarts);
        long first = lineStarts[0];
        long entries = lineStarts[count] - first;
        for (long j = 0; j <= count; j++)
            lineStarts[j] -= first;

        long valueBytes = (int)shape.Field * sizeof(double);
        LongArray<int> lineIndices = owned.Keep(indices.Map(first * sizeof(int), entries * sizeof(int))).As<int>();
        LongArray<double> lineValues = owned.Keep(values.Map(first * valueBytes, entries * valueBytes)).As<double>();
        int width = (int)shape.Across(compressed);
        return new SparseData(Axis.Columns, width, shape.Field, lineStarts, lineIndices, lineValues, owned);
    });

    private void ReadStarts(long first, long count, LongArray<long> target)
    {
        for (long j = 0; j < count; j += StartsAtOnce)
        {
            Span<long> run = target.Span(j, (int)Math.Min(StartsAtOnce, count - j));
            starts.Read((first + j) * sizeof(long), MemoryMarshal.AsBytes(run));
        }
    }
}

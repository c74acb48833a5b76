using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A run of lines, and the run of stored triplets that holds all their entries.</summary>
internal sealed record Bucket(int FirstLine, int Lines, long FirstEntry, long Entries);

/// <summary>Takes a triplet's line and its index within the line from its first word.</summary>
internal readonly struct LineKey(Axis axis, int firstColumn)
{
    private readonly int _shift = TripletBatch.ShiftOf(axis);

    public Axis Axis => axis;

    public int Line(long word) => (int)((word - firstColumn) >> _shift);

    public int Index(long word) => (int)((word - firstColumn) >> (32 - _shift));
}

/// <summary>Turns buckets of triplets into the three arrays of a compressed matrix, which takes them over.</summary>
internal sealed class SparseAssembler(MatrixShape shape, LineKey key, ReadContext context) : IDisposable
{
    private readonly ByteStore _starts = context.Stores.Create((shape.Along(key.Axis) + 1) * sizeof(long));
    private readonly ByteStore _indices = context.Stores.Create(shape.Entries * sizeof(int));
    private readonly ByteStore _values = context.Stores.Create(shape.Entries * (int)shape.Field * sizeof(double));

    public IMatrixSource Run(ByteStore triplets, List<Bucket> buckets)
    {
        _starts.Append<long>([0]);
        int next = 0;
        OrderedWork.Run(Math.Min(buckets.Count, context.Threads), () =>
        {
            BucketSorter sorter = new(shape.Field, key);
            return new OrderedWork.Worker(
                () => next < buckets.Count && sorter.Load(triplets, buckets[next++]),
                sorter.Sort,
                () => sorter.AppendTo(_starts, _indices, _values));
        }, context.Cancellation);

        if ((_starts, _indices, _values) is (FileStore startFile, FileStore indexFile, FileStore valueFile))
            return new StoredSparse(startFile, indexFile, valueFile, shape with { Entries = _indices.Length / sizeof(int) }, key.Axis, context);
        Storage starts = _starts.Take(), indices = _indices.Take(), values = _values.Take();
        return new SparseData(
            key.Axis,
            (int)shape.Across(key.Axis),
            shape.Field,
            starts.As<long>().Slice(0, _starts.Length / sizeof(long)),
            indices.As<int>().Slice(0, _indices.Length / sizeof(int)),
            values.As<double>().Slice(0, _values.Length / sizeof(double)),
            starts,
            indices,
            values);
    }

    public void Dispose()
    {
        _starts.Dispose();
        _indices.Dispose();
        _values.Dispose();
    }
}

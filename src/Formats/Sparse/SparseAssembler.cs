using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Turns buckets of triplets into the three arrays of a compressed matrix, which takes them over.</summary>
internal sealed class SparseAssembler(MatrixShape shape, LineKey key, ReadContext context) : IDisposable
{
    private readonly ByteStore _starts = context.Stores.Create((shape.Along(key.Axis) + 1) * sizeof(long));
    private readonly ByteStore _indices = context.Stores.Create(shape.Entries * sizeof(int));
    private readonly ByteStore _values = context.Stores.Create(shape.Entries * (int)shape.Field * sizeof(double));

    public IMatrixSource Run(ByteStore triplets, List<Bucket> buckets)
    {
        SortBuckets(triplets, new Queue<Bucket>(buckets));
        if ((_starts, _indices, _values) is (FileStore starts, FileStore indices, FileStore values))
        {
            MatrixShape withoutDuplicates = shape with { Entries = indices.Length / sizeof(int) };
            return new StoredSparse(starts, indices, values, withoutDuplicates, key.Axis, context);
        }

        return TakeFromMemory();
    }

    public void Dispose()
    {
        _starts.Dispose();
        _indices.Dispose();
        _values.Dispose();
    }

    private void SortBuckets(ByteStore triplets, Queue<Bucket> waiting)
    {
        _starts.Append<long>([0]);
        OrderedWork.Run(Math.Min(waiting.Count, context.Threads), CreateWorker, context.Cancellation);

        OrderedWork.Worker CreateWorker()
        {
            BucketSorter sorter = new(shape.Field, key);
            return new OrderedWork.Worker(Take, sorter.Sort, () => sorter.AppendTo(_starts, _indices, _values));

            bool Take()
            {
                if (waiting.Count == 0)
                    return false;
                sorter.Load(triplets, waiting.Dequeue());
                return true;
            }
        }
    }

    private SparseData TakeFromMemory()
    {
        Storage starts = _starts.Take();
        Storage indices = _indices.Take();
        Storage values = _values.Take();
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
}

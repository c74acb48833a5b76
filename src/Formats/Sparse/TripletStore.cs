using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Gathers sparse entries in any order and compresses them, with little memory beside its stores: the entries are
/// counted by line, dealt into buckets of neighbouring lines, and each bucket is then sorted in the cache.
/// </summary>
internal sealed class TripletStore : IDisposable
{
    /// <summary>So many are read back at once, which the cache holds.</summary>
    private const int BatchEntries = 1 << 14;

    private readonly Field _field;
    private readonly ReadContext _context;
    private readonly int _stride;
    private ByteStore _store;

    public TripletStore(Field field, long? mostEntries, ReadContext context)
    {
        _field = field;
        _context = context;
        _stride = TripletBatch.StrideOf(field);
        long mostBytes = (mostEntries ?? int.MaxValue) * EntryBytes;
        _store = context.Stores.Create(Math.Min(MemoryStore.SegmentBytes, mostBytes));
    }

    public long Count => _store.Length / EntryBytes;

    private int EntryBytes => _stride * sizeof(long);

    /// <summary>Empties the batch.</summary>
    public void Append(TripletBatch batch)
    {
        _store.Append(batch.Words);
        batch.Clear();
    }

    /// <summary>Compresses along the long side, after checking a size that only the file vouches for.</summary>
    public IMatrixSource Finish(long rows, long columns, int firstColumn = 0, Axis? axis = null)
    {
        long longestSide = Limits.SparseSideFor(Count);
        if (Math.Max(rows, columns) > longestSide)
        {
            throw _context.Fault(
                $"a size of {rows} x {columns} with {Count} entries "
                + $"is beyond the limit of {longestSide} rows or columns for so few entries");
        }

        return Compress(rows, columns, axis ?? (rows > columns ? Axis.Rows : Axis.Columns), firstColumn);
    }

    /// <summary>Duplicates are summed in the order of their arrival. The columns count from firstColumn.</summary>
    public IMatrixSource Compress(long rows, long columns, Axis axis, int firstColumn = 0)
    {
        MatrixShape shape = new(rows, columns, _field, MatrixKind.Sparse, Count);
        LineKey key = new(axis, firstColumn);
        BucketPlan plan = new(key, (int)shape.Along(axis));
        foreach (ArraySegment<long> batch in Batches(release: false))
            plan.Count(batch, _stride);
        List<Bucket> buckets = plan.ToBuckets(Count);
        if (!plan.IsOrdered && buckets.Count > 1)
            Deal(plan, buckets);
        return new SparseAssembler(shape, key, _context).DisposeOnFailure(assembler => assembler.Run(_store, buckets));
    }

    public void Dispose() => _store.Dispose();

    /// <summary>Replaces the store by one in which each bucket's triplets lie together.</summary>
    private void Deal(BucketPlan plan, List<Bucket> buckets)
    {
        using ByteStore undealt = _store;
        _store = _context.Stores.Create(MemoryStore.SegmentBytes, scattered: true).DisposeOnFailure(dealt =>
        {
            BucketDealer dealer = new(plan, buckets, _stride, dealt);
            foreach (ArraySegment<long> batch in Batches(release: true))
                dealer.Deal(batch);
            dealer.Finish();
            return dealt;
        });
    }

    private IEnumerable<ArraySegment<long>> Batches(bool release)
    {
        long[] words = new long[Math.Min(Count, BatchEntries) * _stride];
        for (long first = 0; first < Count; first += BatchEntries)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            if (release)
                _store.Release(first * EntryBytes);
            ArraySegment<long> batch = new(words, 0, (int)Math.Min(BatchEntries, Count - first) * _stride);
            _store.Read(first * EntryBytes, MemoryMarshal.AsBytes(batch.AsSpan()));
            yield return batch;
        }
    }
}

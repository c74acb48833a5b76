using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Gathers sparse entries in any order and compresses them, with little working memory beside the workspace:
/// the entries are counted by line, dealt into buckets of neighbouring lines, and each bucket is then sorted in the cache.
/// </summary>
internal sealed class TripletStore(Field field, long? mostEntries, ReadContext context) : IDisposable
{
    private const int BatchEntries = 1 << 14;
    private const int RangeBits = 16;
    private const int MostBuckets = 4096;
    private const int DealtEntries = 512;

    private readonly int _stride = TripletBatch.StrideOf(field);
    private ByteStore _store = context.Stores.Create(Math.Min(StoreFactory.SegmentBytes, (mostEntries ?? int.MaxValue) * TripletBatch.StrideOf(field) * sizeof(long)));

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
        if (Math.Max(rows, columns) > Limits.SparseSideFor(Count))
            throw context.Fault($"a size of {rows} x {columns} with {Count} entries is beyond the limit of {Limits.SparseSideFor(Count)} rows or columns for so few entries");
        return Compress(rows, columns, axis ?? (rows > columns ? Axis.Rows : Axis.Columns), firstColumn);
    }

    /// <summary>Duplicates are summed in the order of their arrival. The entries' columns count from firstColumn.</summary>
    public IMatrixSource Compress(long rows, long columns, Axis axis, int firstColumn = 0)
    {
        MatrixShape shape = new(rows, columns, field, MatrixKind.Sparse, Count);
        LineKey key = new(axis, firstColumn);
        List<Bucket> buckets = Plan(key, (int)shape.Along(axis), out bool ordered);
        if (!ordered && buckets.Count > 1)
            Deal(key, buckets, RangeShift((int)shape.Along(axis)));
        return new SparseAssembler(shape, key, context).Fill(assembler => assembler.Run(_store, buckets));
    }

    public void Dispose() => _store.Dispose();

    private static int RangeShift(int lines) => Math.Max(0, 32 - int.LeadingZeroCount(lines) - RangeBits);

    private IEnumerable<ArraySegment<long>> Batches(bool release)
    {
        long[] words = new long[Math.Min(Count, BatchEntries) * _stride];
        for (long first = 0; first < Count; first += BatchEntries)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (release)
                _store.Release(first * EntryBytes);
            ArraySegment<long> batch = new(words, 0, (int)Math.Min(BatchEntries, Count - first) * _stride);
            _store.Read(first * EntryBytes, MemoryMarshal.AsBytes(batch.AsSpan()));
            yield return batch;
        }
    }

    private List<Bucket> Plan(LineKey key, int lines, out bool ordered)
    {
        int shift = RangeShift(lines), previous = 0;
        long[] counts = new long[(lines >> shift) + 1];
        ordered = true;
        foreach (ArraySegment<long> batch in Batches(release: false))
            ordered &= CountRanges(batch, key, shift, counts, ref previous);

        long target = Math.Max(1 << 16, Count / MostBuckets), first = 0, held = 0;
        List<Bucket> buckets = [];
        for (int range = 0, firstLine = 0; range < counts.Length; range++)
        {
            held += counts[range];
            int endLine = (int)Math.Min(lines, (range + 1L) << shift);
            if (held < target && endLine - firstLine < 1 << 20 && range < counts.Length - 1)
                continue;
            buckets.Add(new Bucket(firstLine, endLine - firstLine, first, held));
            (firstLine, first, held) = (endLine, first + held, 0);
        }

        return buckets;
    }

    private bool CountRanges(ReadOnlySpan<long> words, LineKey key, int shift, long[] counts, ref int previous)
    {
        int last = previous, descents = 0;
        for (int i = 0; i < words.Length; i += _stride)
        {
            int range = key.Line(words[i]) >> shift;
            counts[range]++;
            descents |= range - last;
            last = range;
        }

        previous = last;
        return descents >= 0;
    }

    private void Deal(LineKey key, List<Bucket> buckets, int shift)
    {
        ushort[] bucketOf = new ushort[1 << RangeBits];
        for (int b = 0; b < buckets.Count; b++)
        {
            if (buckets[b].Lines > 0)
                bucketOf.AsSpan((buckets[b].FirstLine >> shift)..(((buckets[b].FirstLine + buckets[b].Lines - 1) >> shift) + 1)).Fill((ushort)b);
        }

        int room = DealtEntries * _stride;
        long[] trays = new long[buckets.Count * room], written = new long[buckets.Count];
        int[] filled = new int[buckets.Count];
        ByteStore dealt = context.Stores.Create(StoreFactory.SegmentBytes, scattered: true);
        try
        {
            foreach (ArraySegment<long> batch in Batches(release: true))
                DealBatch(batch);
            for (int b = 0; b < buckets.Count; b++)
                Flush(b);
            (_store, dealt) = (dealt, _store);
        }
        finally
        {
            dealt.Dispose();
        }

        void DealBatch(ReadOnlySpan<long> words)
        {
            int stride = _stride;
            for (int i = 0; i < words.Length; i += stride)
            {
                int b = bucketOf[key.Line(words[i]) >> shift], at = (b * room) + filled[b];
                for (int word = 0; word < stride; word++)
                    trays[at + word] = words[i + word];
                if ((filled[b] += stride) == room)
                    Flush(b);
            }
        }

        void Flush(int b)
        {
            dealt.Write((buckets[b].FirstEntry * EntryBytes) + written[b], MemoryMarshal.AsBytes(trays.AsSpan(b * room, filled[b])));
            written[b] += filled[b] * sizeof(long);
            filled[b] = 0;
        }
    }
}

namespace Plumb.Formats;

/// <summary>A run of lines, and the run of stored triplets that holds all their entries.</summary>
internal sealed record Bucket(int FirstLine, int Lines, long FirstEntry, long Entries);

/// <summary>
/// Counts triplets by range, which is a power of two of neighbouring lines, and joins ranges into buckets.
/// </summary>
internal sealed class BucketPlan
{
    /// <summary>There are at most 2¹⁶ ranges, so that their counts stay in the cache.</summary>
    private const int RangeBits = 16;

    /// <summary>A bucket of about so many entries is sorted in the cache.</summary>
    private const int BucketEntries = 1 << 16;

    /// <summary>Buckets grow rather than become more, since each takes a tray while they are dealt.</summary>
    private const int MostBuckets = 4096;

    /// <summary>A bucket's sort keeps a count for each line, even an empty one.</summary>
    private const int MostBucketLines = 1 << 20;

    private readonly int _lines;
    private readonly long[] _counts;
    private int _lastRange;

    public BucketPlan(LineKey key, int lines)
    {
        Key = key;
        _lines = lines;
        int lineBits = 32 - int.LeadingZeroCount(lines);
        RangeShift = Math.Max(0, lineBits - RangeBits);
        _counts = new long[(lines >> RangeShift) + 1];
    }

    public LineKey Key { get; }

    /// <summary>A line's range is its number shifted right by this.</summary>
    public int RangeShift { get; }

    /// <summary>Whether the ranges have come in order, so that each bucket's triplets already lie together.</summary>
    public bool IsOrdered { get; private set; } = true;

    public void Count(ReadOnlySpan<long> words, int stride)
    {
        LineKey key = Key;
        int shift = RangeShift;
        long[] counts = _counts;
        int last = _lastRange;

        // A step down sets the sign bit, which saves a branch.
        int steps = 0;
        for (int i = 0; i < words.Length; i += stride)
        {
            int range = key.Line(words[i]) >> shift;
            counts[range]++;
            steps |= range - last;
            last = range;
        }

        _lastRange = last;
        IsOrdered &= steps >= 0;
    }

    public List<Bucket> ToBuckets(long entries)
    {
        long enough = Math.Max(BucketEntries, entries / MostBuckets);
        List<Bucket> buckets = [];
        int firstLine = 0;
        long firstEntry = 0;
        long held = 0;
        for (int range = 0; range < _counts.Length; range++)
        {
            held += _counts[range];
            int endLine = (int)Math.Min(_lines, (range + 1L) << RangeShift);
            bool isFull = held >= enough || endLine - firstLine >= MostBucketLines;
            if (isFull || range == _counts.Length - 1)
            {
                buckets.Add(new Bucket(firstLine, endLine - firstLine, firstEntry, held));
                firstLine = endLine;
                firstEntry += held;
                held = 0;
            }
        }

        return buckets;
    }

    /// <summary>For each range, the place of its bucket in the list.</summary>
    public ushort[] MapRanges(List<Bucket> buckets)
    {
        ushort[] bucketOfRange = new ushort[1 << RangeBits];
        foreach ((int place, Bucket bucket) in buckets.Index())
        {
            if (bucket.Lines == 0)
                continue;
            int firstRange = bucket.FirstLine >> RangeShift;
            int lastRange = (bucket.FirstLine + bucket.Lines - 1) >> RangeShift;
            bucketOfRange.AsSpan(firstRange..(lastRange + 1)).Fill((ushort)place);
        }

        return bucketOfRange;
    }
}

using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>
/// Writes triplets to their buckets' runs in a store, in the order of their arrival. Each bucket has a tray in which
/// they collect, so that the store is written a tray at a time.
/// </summary>
internal sealed class BucketDealer(BucketPlan plan, List<Bucket> buckets, int stride, ByteStore dealt)
{
    /// <summary>A tray is then a few pages.</summary>
    private const int TrayEntries = 512;

    private readonly ushort[] _bucketOfRange = plan.MapRanges(buckets);
    private readonly int _trayWords = TrayEntries * stride;
    private readonly long[] _trays = new long[buckets.Count * TrayEntries * stride];
    private readonly int[] _filledWords = new int[buckets.Count];
    private readonly long[] _writtenBytes = new long[buckets.Count];

    public void Deal(ReadOnlySpan<long> words)
    {
        LineKey key = plan.Key;
        int shift = plan.RangeShift;
        int entryWords = stride;
        for (int i = 0; i < words.Length; i += entryWords)
        {
            int bucket = _bucketOfRange[key.Line(words[i]) >> shift];
            int filled = _filledWords[bucket];
            int at = (bucket * _trayWords) + filled;
            for (int word = 0; word < entryWords; word++)
                _trays[at + word] = words[i + word];
            _filledWords[bucket] = filled + entryWords;
            if (filled + entryWords == _trayWords)
                EmptyTray(bucket);
        }
    }

    public void Finish()
    {
        for (int bucket = 0; bucket < buckets.Count; bucket++)
            EmptyTray(bucket);
    }

    private void EmptyTray(int bucket)
    {
        ReadOnlySpan<byte> tray = MemoryMarshal.AsBytes(_trays.AsSpan(bucket * _trayWords, _filledWords[bucket]));
        long bucketOffset = buckets[bucket].FirstEntry * stride * sizeof(long);
        dealt.Write(bucketOffset + _writtenBytes[bucket], tray);
        _writtenBytes[bucket] += tray.Length;
        _filledWords[bucket] = 0;
    }
}

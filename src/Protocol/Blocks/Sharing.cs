namespace Plumb.Protocol;

/// <summary>
/// When and how the nodes share the merging of a partial, or the passing on of a broadcast. Each takes some ranges
/// of it, so that every link carries about the same, however many nodes there are. No bit depends on any of this.
/// </summary>
internal static class Sharing
{
    /// <summary>Each node that takes a range talks to every other, which bounds how many it is worth having.</summary>
    public const int MaxSharers = 256;

    /// <summary>It bounds the buffers at both ends.</summary>
    public const long MaxRangeBytes = 2 << 20;

    /// <summary>What one merge or one broadcast may have on its way to a member.</summary>
    public const long MaxTravellingBytes = 16 << 20;

    // Below this, a range weighs little more than the messages about it.
    private const long MinRangeBytes = 8 << 10;

    // The coordinator moves this much sooner than the nodes would make their further hop.
    private const long DirectBytes = 256 << 10;

    // One is sent up while the next is gathered.
    private const int RangesPerNode = 2;

    public static bool Pays(long bytes, int nodes) => bytes >= 2 * MinRangeBytes && bytes * nodes >= DirectBytes;

    public static long RangeBytes(long bytes, int nodes)
    {
        int ranges = Math.Min(RangesPerNode * nodes, MaxSharers);
        return Math.Clamp((bytes + ranges - 1) / ranges, MinRangeBytes, MaxRangeBytes);
    }

    /// <summary>How many of the nodes pass a broadcast on. With none, each gets it from the coordinator.</summary>
    public static int Relays(long bytes, int nodes) =>
        nodes > 1 && Pays(bytes, nodes) ? (int)Math.Min(Math.Min(nodes, MaxSharers), bytes / MinRangeBytes) : 0;
}

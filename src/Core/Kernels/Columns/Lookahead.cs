namespace Plumb.Kernels;

/// <summary>
/// Memory to fetch while a kernel computes: from Start on, BytesPerEntry for each entry that it multiplies.
/// A prefetch never faults, so nothing need lie there.
/// </summary>
internal readonly record struct Lookahead(nint Start, int BytesPerEntry)
{
    public static unsafe Lookahead After(LongArray<double> values, int bytesPerEntry) =>
        new((nint)(values.Pointer + values.Length), bytesPerEntry);
}

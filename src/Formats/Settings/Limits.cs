using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>The bounds that keep a damaged or hostile file from taking the machine; see docs/files.md.</summary>
internal static class Limits
{
    public const int LineBytes = 256 << 20;

    /// <summary>Each side of one sparse file. Shards go beyond it.</summary>
    public const int SparseSide = int.MaxValue - 1;

    public const int TableColumns = 1_000_000;

    /// <summary>How a message says that <see cref="ExpandedBytes"/> was passed.</summary>
    public const string ExpandsTooFar = "it decompresses to more than the limit of 1 GiB plus 500 times its size";

    public static long MemoryBytes => MachineMemory.LimitBytes;

    /// <summary>Deflate can reach about 1030 to 1, which only a run of one repeated pattern comes near.</summary>
    public static long ExpandedBytes(long compressedBytes) => (1L << 30) + (500 * compressedBytes);

    /// <summary>
    /// The bytes of empty lines and comments in compressed text, given those of data. Each line counts as some
    /// bytes more. A spreadsheet's million empty rows pass.
    /// </summary>
    public static long IdleCost(long dataCost) => (96L << 20) + (4 * dataCost);

    /// <summary>
    /// An empty row or column takes memory but no room in the file, so the entries have to vouch for the size.
    /// </summary>
    public static long SparseSideFor(long entries) => Math.Min(SparseSide, 20_000_000 + (100 * entries));
}

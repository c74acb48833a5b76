namespace Plumb.Kernels;

/// <summary>
/// The block sizes of the packed product, counted in doubles. BLIS's name for each is in brackets.
/// They decide where a long sum is cut, so to change one may change the bits of a product.
/// </summary>
internal static class BlockSizes
{
    /// <summary>
    /// Micro-panels of the left operand in the tallest micro-tile [MR over NR]. With three, the sums and their operands
    /// just fit the registers: 24 + 4 of 32 at 512 bits, and 12 + 4 of 16 at 256.
    /// </summary>
    public const int MicroPanelsPerTile = 3;

    /// <summary><see cref="MicroPanel"/> at 512 bits. A multiple of this is whole micro-panels at any width.</summary>
    public const int WidestMicroPanel = 8;

    /// <summary>
    /// Terms summed in registers before they are added to C [KC]. A right micro-panel of this depth, 16 KiB at most,
    /// stays in the first-level cache.
    /// </summary>
    public const int Depth = 256;

    /// <summary>
    /// The most depth when the left operand has few rows, and the right is read where it lies.
    /// Long runs down a column are what memory delivers best.
    /// </summary>
    public const int DeepestShort = 1024;

    /// <summary>Columns of the packed right operand [NC]. Its 4 MiB stay in the last-level cache.</summary>
    public const int Columns = 2048;

    /// <summary>Lines in a micro-panel [NR]: what one register holds, or two at 128 bits. A power of two.</summary>
    public static readonly int MicroPanel = Simd.Bits == 512 ? 8 : 4;

    /// <summary>
    /// Rows of the packed left operand [MC]: eight micro-tiles. Its 384 or 192 KiB stay in the second-level cache.
    /// </summary>
    public static readonly int Rows = Simd.Bits == 512 ? 192 : 96;

    /// <summary>The room for the packed left operand.</summary>
    public static int Area => Rows * Depth;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;
}

namespace Plumb.Kernels;

/// <summary>The block sizes of the packed product, counted in doubles.</summary>
internal static class BlockSizes
{
    /// <summary>Slivers of the left operand in the tallest tile.</summary>
    public const int TileSlivers = 3;

    public const int WidestSliver = 8;

    /// <summary>Terms summed in registers before they are added to C: one right sliver of this depth stays in the first cache.</summary>
    public const int Depth = 256;

    /// <summary>The depth when the left operand has few rows, and the right is read where it lies.</summary>
    public const int DeepestShort = 1024;

    /// <summary>Columns of the packed right operand, which stays in the last cache.</summary>
    public const int Columns = 2048;

    /// <summary>Rows in a sliver: what one register holds, or two at 128 bits.</summary>
    public static readonly int Sliver = Simd.Bits == 512 ? 8 : 4;

    /// <summary>Rows of the packed left operand, which stays in the second cache. A whole number of tiles.</summary>
    public static readonly int Rows = Simd.Bits == 512 ? 192 : 96;

    public static int Area => Rows * Depth;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;
}

namespace Plumb.Kernels;

/// <summary>
/// One call of the micro-kernel: Target += Alpha·Left·Rightᵀ, in real numbers, with steps counted in doubles.
/// Left is one to three packed slivers (see <see cref="Packing"/>), and Right is as many lines as one sliver has.
/// Every entry is summed in order of depth, so its bits do not depend on the tile that it falls in.
/// </summary>
internal unsafe struct MicroTile
{
    public double* Left;

    /// <summary>From one sliver of Left to the next. It may be negative.</summary>
    public nint LeftStep;

    public double* Right;

    /// <summary>From one line of Right to the next: 1 if it is packed, but it may also be read where it lies.</summary>
    public nint RightLineStep;

    public nint RightDepthStep;

    /// <summary>How many terms of the sum each sliver of Left has. They may not grow, and a sliver with none is not there.</summary>
    public nint FirstDepth, SecondDepth, ThirdDepth;

    public double Alpha;

    public double* Target;

    /// <summary>From the rows of one sliver of Target to those of the next.</summary>
    public nint SliverStep;

    public nint ColumnStep;

    /// <summary>Whether Target counts as zero, and is not read.</summary>
    public bool Overwrite;
}

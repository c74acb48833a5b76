namespace Plumb.Kernels;

/// <summary>
/// One call of the micro-kernel: Target += Alpha·Left·Rightᵀ, in real numbers.
/// Left is one to three slivers and Right is one; <see cref="Packing"/> says what a sliver is.
/// Every entry is summed in order of depth, so its bits do not depend on the tile that it falls in.
/// </summary>
internal unsafe struct Tile
{
    public double* Left;

    /// <summary>From one sliver of Left to the next. It may be negative.</summary>
    public nint LeftStep;

    public double* Right;

    /// <summary>From one line of Right to the next: 1 if it is packed, but it may also be read where it lies.</summary>
    public nint RightLineStep;

    public nint RightDepthStep;

    /// <summary>Terms that every sliver of Left has.</summary>
    public nint Depth;

    /// <summary>For a triangular Left: further terms that only its first two slivers have.</summary>
    public nint DepthOfTwo;

    /// <summary>And after those, terms that only its first has.</summary>
    public nint DepthOfOne;

    public double Alpha;

    public double* Target;

    /// <summary>From the rows of one sliver of Target to those of the next.</summary>
    public nint SliverStep;

    public nint ColumnStep;

    /// <summary>Whether Target counts as zero, and is not read.</summary>
    public bool Overwrite;
}

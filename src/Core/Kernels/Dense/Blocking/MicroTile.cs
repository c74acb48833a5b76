namespace Plumb.Kernels;

/// <summary>
/// One call of the micro-kernel: Target += Alpha·Left·Rightᵀ, in real numbers, with steps counted in doubles.
/// Every entry is summed in order of depth, so its bits do not depend on the micro-tile that it falls in.
/// </summary>
/// <remarks>
/// Left is one to three packed micro-panels (see <see cref="Packing"/>). Right is exactly as many lines as one
/// micro-panel has. For each micro-panel of Left a whole square of Target is written, whose rows are adjacent in
/// memory; edges are the caller's business. Nothing need be aligned, Target may not overlap an operand, and nothing
/// is checked.
/// </remarks>
internal unsafe struct MicroTile
{
    public double* Left;

    /// <summary>From one micro-panel of Left to the next. It may be negative.</summary>
    public nint LeftStep;

    public double* Right;

    /// <summary>From one line of Right to the next: 1 if it is packed, but it may also be read where it lies.</summary>
    public nint RightLineStep;

    public nint RightDepthStep;

    /// <summary>
    /// How many terms of the sum each micro-panel of Left has. They may not grow from first to third, and a second or
    /// third micro-panel with none is not there.
    /// </summary>
    public nint FirstDepth, SecondDepth, ThirdDepth;

    public double Alpha;

    public double* Target;

    /// <summary>From the square of Target that one micro-panel of Left gives to the next. It may be negative.</summary>
    public nint SquareStep;

    /// <summary>From one column of Target to the next.</summary>
    public nint ColumnStep;

    /// <summary>Whether Target counts as zero, and is not read.</summary>
    public bool Overwrite;

    /// <summary>Whether Left and Right hold <see cref="SinglePairs"/>. Target holds doubles all the same.</summary>
    public bool HasPairs;
}

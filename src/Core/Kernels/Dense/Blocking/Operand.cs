namespace Plumb.Kernels;

/// <summary>
/// One side of a product, as lines that run along the depth of the sum: the rows of the left side, or the columns
/// of the right. Steps count doubles.
/// </summary>
internal readonly unsafe struct Operand(double* start, long lineStep, long depthStep, bool conjugate = false)
{
    public readonly double* Start = start;
    public readonly long LineStep = lineStep;
    public readonly long DepthStep = depthStep;
    public readonly bool Conjugate = conjugate;

    public double* At(long line, long depth) => Start + (line * LineStep) + (depth * DepthStep);

    public Operand From(long line, long depth) => new(At(line, depth), LineStep, DepthStep, Conjugate);
}

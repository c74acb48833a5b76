namespace Plumb.Kernels;

/// <summary>
/// A dense real tile where it lies, as Count lines that each run along a sum of Depth terms. One of the two steps,
/// which count doubles, is 1.
/// </summary>
internal readonly unsafe struct DenseLines(double* start, int count, int depth, long lineStep, long depthStep)
{
    public readonly double* Start = start;
    public readonly int Count = count;
    public readonly int Depth = depth;
    public readonly long LineStep = lineStep;
    public readonly long DepthStep = depthStep;

    /// <summary>The rows of a matrix, or its columns. Keeping it alive is the caller's duty.</summary>
    public static DenseLines Of(MatrixView<double> a, bool transposed) => transposed
        ? new(a.Pointer, a.Columns, a.Rows, lineStep: a.Stride, depthStep: 1)
        : new(a.Pointer, a.Rows, a.Columns, lineStep: 1, depthStep: a.Stride);

    public DenseLines Lines(int first, int count) => new(Start + (first * LineStep), count, Depth, LineStep, DepthStep);

    /// <summary>The terms from the first on, and at most so many.</summary>
    public DenseLines Terms(int first, int most) =>
        new(Start + (first * DepthStep), Count, Math.Min(most, Depth - first), LineStep, DepthStep);
}

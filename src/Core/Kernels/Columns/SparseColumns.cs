namespace Plumb.Kernels;

/// <summary>
/// Compressed columns of a real matrix: column j has the entries Starts[j] … Starts[j + 1] − 1. With two components,
/// an entry at index i is a complex number, and stands for the real rows 2i and 2i + 1; Rows counts those.
/// </summary>
/// <remarks>The kernels follow Starts and Indices unchecked, so whoever makes these vouches for them.</remarks>
internal readonly record struct SparseColumns(
    int Rows, int Components, LongArray<long> Starts, LongArray<int> Indices, LongArray<double> Values)
{
    public int Count => (int)Starts.Length - 1;

    public SparseColumns Slice(long first, int count) => this with { Starts = Starts.Slice(first, count + 1) };
}

namespace Plumb.Kernels;

/// <summary>Valid compressed columns of a real matrix. With Parts = 2, an entry is a complex number: the real rows 2i and 2i + 1.</summary>
internal readonly record struct SparseColumns(int Rows, int Parts, LongArray<long> Starts, LongArray<int> Indices, LongArray<double> Values)
{
    public int Count => (int)Starts.Length - 1;

    public SparseColumns Slice(long first, int count) => this with { Starts = Starts.Slice(first, count + 1) };
}

using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Brings the lines of a real shard into the field of its complex neighbours.</summary>
internal static class ComplexCopy
{
    /// <summary>The same entries in the complex field. It disposes the real ones.</summary>
    public static MatrixData Replace(MatrixData real)
    {
        using (real)
            return real is SparseData sparse ? OfSparse(sparse) : OfDense(real);
    }

    private static DenseData OfDense(MatrixData real)
    {
        DenseView dense = DenseView.Allocate(Field.Complex, real.Rows, real.Columns);
        real.ToDense().CopyTo(dense);
        return new DenseData(dense);
    }

    private static SparseData OfSparse(SparseData real)
    {
        long first = real.Starts[0];
        long entries = real.Shape.Entries;
        LongArray<long> starts = LongArray.Allocate<long>(real.Lines + 1);
        LongArray<int> indices = LongArray.Allocate<int>(entries);
        LongArray<double> values = LongArray.Allocate<double>(2 * entries);
        for (long j = 0; j <= real.Lines; j++)
            starts[j] = real.Starts[j] - first;
        for (long p = 0; p < entries; p++)
        {
            indices[p] = real.Indices[first + p];
            values[2 * p] = real.Values[first + p];
        }

        return new SparseData(real.Compressed, real.Width, Field.Complex, starts, indices, values);
    }
}

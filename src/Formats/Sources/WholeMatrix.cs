using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Turns a source into a matrix at hand, without a copy beyond those that the source makes.</summary>
internal static class WholeMatrix
{
    /// <summary>Reads every line of an axis. The result disposes the owner, if there is one.</summary>
    public static MatrixData Read(IMatrixSource source, Axis axis, IDisposable? owner)
    {
        MatrixData lines = source.Read(axis, 0, source.Shape.Along(axis));
        return Orient(lines, axis, source.Shape.IsFlat, owner is null ? [lines] : [lines, owner]);
    }

    /// <summary>The same entries in the complex field. It takes the data over.</summary>
    public static MatrixData ToComplex(MatrixData lines)
    {
        using (lines)
        {
            if (lines is not SparseData sparse)
            {
                DenseView dense = DenseView.Allocate(Field.Complex, lines.Rows, lines.Columns);
                lines.ToDense().CopyTo(dense);
                return new DenseData(dense);
            }

            long first = sparse.Starts[0], entries = sparse.Shape.Entries;
            LongArray<long> starts = LongArray.Allocate<long>(sparse.Lines + 1);
            LongArray<int> indices = LongArray.Allocate<int>(entries);
            LongArray<double> values = LongArray.Allocate<double>(2 * entries);
            for (long j = 0; j <= sparse.Lines; j++)
                starts[j] = sparse.Starts[j] - first;
            for (long p = 0; p < entries; p++)
                (indices[p], values[2 * p]) = (sparse.Indices[first + p], sparse.Values[first + p]);
            return new SparseData(sparse.Compressed, sparse.Width, Field.Complex, starts, indices, values);
        }
    }

    private static MatrixData Orient(MatrixData lines, Axis axis, bool flat, IDisposable[] owned) => lines switch
    {
        SparseData sparse => new SparseData(axis, sparse.Width, sparse.Field, sparse.Starts, sparse.Indices, sparse.Values, owned),
        JoinedData joined => new JoinedData(axis, [.. joined.Segments.Select((piece, index) => Orient(piece, axis, flat, index == 0 ? owned : []))]),
        _ => new DenseData(axis == Axis.Columns ? lines.ToDense() : lines.ToDense().Transposed, owned) { IsFlat = flat },
    };
}

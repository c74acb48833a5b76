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

    /// <summary>A source gives its lines as columns. This lays them along their own axis again.</summary>
    private static MatrixData Orient(MatrixData lines, Axis axis, bool flat, IDisposable[] owned)
    {
        if (lines is SparseData sparse)
        {
            return new SparseData(
                axis, sparse.Width, sparse.Field, sparse.Starts, sparse.Indices, sparse.Values, owned);
        }

        if (lines is JoinedData joined)
        {
            // One owner is enough, since the segments are disposed together.
            IEnumerable<MatrixData> segments =
                joined.Segments.Select((segment, index) => Orient(segment, axis, flat, index == 0 ? owned : []));
            return new JoinedData(axis, [.. segments]);
        }

        DenseView view = axis == Axis.Columns ? lines.ToDense() : lines.ToDense().Transposed;
        return new DenseData(view, owned) { IsFlat = flat };
    }
}

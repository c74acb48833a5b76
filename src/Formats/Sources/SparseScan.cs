using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Walks through the stored entries of any source in bounded memory.</summary>
internal static class SparseScan
{
    /// <summary>
    /// Runs of lines, compressed by column, each with the number of its first line and valid until the next step.
    /// Zeros of dense data are left out.
    /// </summary>
    public static IEnumerable<(long First, SparseData Lines)> Windows(
        IMatrixSource matrix, Axis axis, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        long entriesPerLine = shape.Kind == MatrixKind.Sparse
            ? shape.Entries / Math.Max(1, shape.Along(axis))
            : shape.Across(axis);
        long linesAtOnce = MatrixWindows.Entries / (entriesPerLine + 1);
        foreach ((long first, MatrixData window) in MatrixWindows.Along(matrix, axis, linesAtOnce, cancellation))
            yield return (first, window as SparseData ?? DropZeros(window.ToDense()));
    }

    private static SparseData DropZeros(DenseView dense)
    {
        int components = (int)dense.Field;
        LongArray<long> starts = LongArray.Allocate<long>(dense.Columns + 1);
        LongArray<int> indices = LongArray.Allocate<int>(dense.Rows * dense.Columns);
        LongArray<double> values = LongArray.Allocate<double>(indices.Length * components);
        long kept = 0;
        for (long j = 0; j < dense.Columns; j++)
        {
            for (int i = 0; i < dense.Rows; i++)
            {
                ReadOnlySpan<double> entry = dense.Values.Span(dense.Offset(i, j), components);
                if (entry[0] == 0 && entry[^1] == 0)
                    continue;
                entry.CopyTo(values.Span(kept * components, components));
                indices[kept++] = i;
            }

            starts[j + 1] = kept;
        }

        return new SparseData(Axis.Columns, (int)dense.Rows, dense.Field, starts, indices, values);
    }
}

using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Carries out --drop-columns on a matrix that was read whole, from a format without names.</summary>
internal static class ColumnSubset
{
    /// <summary>Takes the matrix over. If any column is dropped, the result is a copy of the others.</summary>
    public static IMatrixSource Of(IMatrixSource matrix, ReadContext context)
    {
        if (context.Options.DropColumns is not [_, ..])
            return matrix;
        using (matrix)
        {
            long[] dropped = [.. DroppedColumns.Among(matrix.Shape.Columns, context)];
            return matrix.Shape.Kind == MatrixKind.Sparse
                ? OfSparse(matrix, dropped, context)
                : OfDense(matrix, dropped, context);
        }
    }

    private static IMatrixSource OfDense(IMatrixSource matrix, long[] dropped, ReadContext context)
    {
        MatrixShape whole = matrix.Shape;
        var shape = MatrixShape.Dense(whole.Rows, whole.Columns - dropped.Length, whole.Field);
        int components = (int)whole.Field;
        Axis major = whole.LongAxis;
        return context.Stores.Create(shape.Entries * components * sizeof(double)).DisposeOnFailure(store =>
        {
            List<double> kept = [];
            long entry = 0;
            foreach (LongArray<double> run in DenseScan.Runs(matrix, major, context.Cancellation))
            {
                for (long at = 0; at < run.Length; at += components, entry++)
                {
                    long column = major == Axis.Rows ? entry % whole.Columns : entry / whole.Rows;
                    if (Array.BinarySearch(dropped, column) < 0)
                        kept.AddRange(run.Span(at, components));
                }

                store.Append<double>(CollectionsMarshal.AsSpan(kept));
                kept.Clear();
            }

            return StoredDense.From(store, shape, major, context);
        });
    }

    private static IMatrixSource OfSparse(IMatrixSource matrix, long[] dropped, ReadContext context)
    {
        MatrixShape whole = matrix.Shape;
        int components = (int)whole.Field;
        Axis axis = whole.LongAxis;
        using TripletStore triplets = new(whole.Field, whole.Entries, context);
        TripletBatch batch = new(whole.Field);
        foreach ((long first, SparseData window) in SparseScan.Windows(matrix, axis, context.Cancellation))
        {
            for (long line = 0; line < window.Lines; line++)
            {
                for (long p = window.Starts[line]; p < window.Starts[line + 1]; p++)
                {
                    long row = axis == Axis.Rows ? first + line : window.Indices[p];
                    long column = axis == Axis.Rows ? window.Indices[p] : first + line;

                    // For a column that is kept, the search gives the complement of how many before it are not.
                    int droppedBefore = ~Array.BinarySearch(dropped, column);
                    ReadOnlySpan<double> value = window.Values.Span(p * components, components);
                    if (droppedBefore >= 0)
                        batch.Add((int)row, (int)column - droppedBefore, value[0], value[^1]);
                }
            }

            triplets.Append(batch);
        }

        long columns = whole.Columns - dropped.Length;
        return triplets.Compress(whole.Rows, columns, whole.Rows > columns ? Axis.Rows : Axis.Columns);
    }
}

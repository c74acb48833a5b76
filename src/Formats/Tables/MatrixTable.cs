using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A matrix as a table of the columns x1, x2, …. In a dense one, NaN is a missing value.</summary>
internal static class MatrixTable
{
    /// <summary>A window of so many rows stays in the cache while its columns are picked out.</summary>
    private const int RowsAtOnce = 2048;

    public static Table From(IMatrixSource matrix, TableRequest request, ReadContext context)
    {
        MatrixShape shape = matrix.Shape;
        if (shape.Field == Field.Complex)
            throw context.Fault("a table cannot hold complex numbers; use plumb lstsq");
        RowPlaces places = new();
        places.AddRows(context.Name, shape.Rows);
        string[] numbered = ColumnNames.Numbered(shape.Columns, context);
        ColumnNames names = new(numbered, context.Name, "; this format has no names for its columns");
        List<WantedColumn> wanted = names.Select(request);
        List<TableColumn> columns = shape.Kind == MatrixKind.Sparse
            ? SparseColumns(matrix, wanted, names, context)
            : DenseColumns(matrix, wanted, names, context);
        return new Table { Name = context.Name, Places = places, Columns = columns, FileColumns = numbered };
    }

    /// <summary>Copies the entries, since the table outlives the matrix.</summary>
    public static List<TableColumn> SparseColumns(
        IMatrixSource matrix, List<WantedColumn> wanted, ColumnNames names, ReadContext context)
    {
        List<TableColumn> columns = [];
        LongArray<int> rows = LongArray.Allocate<int>(matrix.Shape.Entries);
        LongArray<double> values = LongArray.Allocate<double>(matrix.Shape.Entries);
        using MatrixData all = matrix.Read(Axis.Columns, 0, matrix.Shape.Columns);
        MissingMarkers markers = MissingMarkers.Of(context.Options);
        long used = 0;
        foreach ((long first, SparseData window) in SparseScan.Windows(all, Axis.Columns, context.Cancellation))
        {
            long end = first + window.Lines;
            while (columns.Count < wanted.Count && wanted[columns.Count].Index < end)
            {
                (int index, bool categorical) = wanted[columns.Count];
                long start = window.Starts[index - first];
                int count = (int)(window.Starts[index - first + 1] - start);
                SparseColumn column = new(names.Names[index], rows.Slice(used, count), values.Slice(used, count));
                used += count;
                window.Indices.Span(start, count).CopyTo(column.Rows.Span());
                window.Values.Span(start, count).CopyTo(column.Values.Span());
                CheckFinite(column, index, context);
                columns.Add(Finish(column, matrix.Shape.Rows, categorical, markers));
            }
        }

        return columns;
    }

    public static TableColumn ColumnOf(string name, LongArray<double> values, bool categorical, MissingMarkers markers)
    {
        markers.Blank(values);
        return categorical ? ColumnBuilder.Categorize(name, values) : new NumericColumn(name, values);
    }

    private static List<TableColumn> DenseColumns(
        IMatrixSource matrix, List<WantedColumn> wanted, ColumnNames names, ReadContext context)
    {
        long rows = matrix.Shape.Rows;
        DenseView picked = DenseView.Allocate(Field.Real, rows, wanted.Count);
        for (long top = 0; top < rows; top += RowsAtOnce)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using MatrixData lines = matrix.Read(Axis.Rows, top, Math.Min(RowsAtOnce, rows - top));
            DenseView window = lines.ToDense().Transposed;
            for (int j = 0; j < wanted.Count; j++)
            {
                DenseView target = picked.SliceColumns(j, 1).SliceRows(top, window.Rows);
                window.SliceColumns(wanted[j].Index, 1).CopyTo(target);
                int infinite = target.Values.Span().IndexOfAny(double.PositiveInfinity, double.NegativeInfinity);
                if (infinite >= 0)
                    throw NotFinite(top + infinite, wanted[j].Index, context);
            }
        }

        List<TableColumn> columns = [];
        MissingMarkers markers = MissingMarkers.Of(context.Options);
        foreach ((int j, (int index, bool categorical)) in wanted.Index())
            columns.Add(ColumnOf(names.Names[index], picked.SliceColumns(j, 1).Values, categorical, markers));
        return columns;
    }

    private static void CheckFinite(SparseColumn column, int index, ReadContext context)
    {
        for (long p = 0; p < column.Values.Length; p++)
        {
            if (!double.IsFinite(column.Values[p]))
                throw NotFinite(column.Rows[p], index, context);
        }
    }

    private static InvalidInputException NotFinite(long row, int column, ReadContext context) =>
        context.Fault($"the value at row {row + 1}, column {column + 1} is not finite");

    /// <summary>A column stays sparse unless it has categories or missing values.</summary>
    private static TableColumn Finish(SparseColumn column, long rows, bool categorical, MissingMarkers markers)
    {
        bool hasMarker = markers.Numbers.Contains(0) || column.Values.Span().ContainsAny(markers.Numbers);
        if (!categorical && !hasMarker)
            return column;
        LongArray<double> values = LongArray.Allocate<double>(rows);
        for (long p = 0; p < column.Rows.Length; p++)
            values[column.Rows[p]] = column.Values[p];
        return ColumnOf(column.Name, values, categorical, markers);
    }
}

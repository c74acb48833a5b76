using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A matrix as a table of the columns x1, x2, …. In a dense one, NaN is a missing value.</summary>
internal static class MatrixTable
{
    private const string Label = "label";

    public static Table From(IMatrixSource matrix, TableRequest request, ReadContext context)
    {
        MatrixShape shape = matrix.Shape;
        if (shape.Field == Field.Complex)
            throw context.Fault("a table cannot hold complex numbers; use plumb lstsq");
        RowPlaces places = new();
        places.AddRows(context.Name, shape.Rows);
        ColumnNames names = new(ColumnNames.Numbered(shape.Columns, context), context.Name, "; this format has no names for its columns");
        List<(int Index, bool Categorical)> wanted = names.Select(request);
        List<TableColumn> columns = shape.Kind == MatrixKind.Sparse ? Sparse(matrix, wanted, names, context) : Dense(matrix, wanted, names, context);
        return new Table { Name = context.Name, Places = places, Columns = columns };
    }

    public static Table From(LibsvmReader reader, TableRequest request, ReadContext context)
    {
        using IMatrixSource features = reader.Finish(Axis.Columns, Limits.TableColumns);
        int label = (int)features.Shape.Columns;
        ColumnNames names = new([.. ColumnNames.Numbered(label, context), Label], context.Name);
        List<TableColumn> columns = Sparse(features, names.Select(request).FindAll(column => column.Index != label), names, context);
        LongArray<double> labels = reader.Labels.Take().As<double>().Slice(0, reader.Rows);
        columns.Insert(0, request.Categorical.Any(name => names.Find(name) == label) ? ColumnBuilder.Categorize(Label, labels) : new NumericColumn(Label, labels));
        return new Table { Name = context.Name, Places = reader.Places, Columns = columns, DefaultTarget = Label };
    }

    private static InvalidInputException NotFinite(long row, int column, ReadContext context) => context.Fault($"the value at row {row + 1}, column {column + 1} is not finite");

    private static List<TableColumn> Dense(IMatrixSource matrix, List<(int Index, bool Categorical)> wanted, ColumnNames names, ReadContext context)
    {
        const int RowsAtOnce = 2048;
        long rows = matrix.Shape.Rows;
        DenseView columns = DenseView.Allocate(Field.Real, rows, wanted.Count);
        for (long top = 0; top < rows; top += RowsAtOnce)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using MatrixData window = matrix.Read(Axis.Rows, top, Math.Min(RowsAtOnce, rows - top));
            DenseView block = window.ToDense().Transposed;
            for (int j = 0; j < wanted.Count; j++)
            {
                DenseView target = columns.SliceColumns(j, 1).SliceRows(top, block.Rows);
                block.SliceColumns(wanted[j].Index, 1).CopyTo(target);
                if (target.Values.Span().IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int row)
                    throw NotFinite(top + row, wanted[j].Index, context);
            }
        }

        return [.. wanted.Select((column, j) => column.Categorical
            ? ColumnBuilder.Categorize(names.Names[column.Index], columns.SliceColumns(j, 1).Values)
            : (TableColumn)new NumericColumn(names.Names[column.Index], columns.SliceColumns(j, 1).Values))];
    }

    /// <summary>Copies the entries, since the table outlives the matrix.</summary>
    private static List<TableColumn> Sparse(IMatrixSource matrix, List<(int Index, bool Categorical)> wanted, ColumnNames names, ReadContext context)
    {
        List<TableColumn> columns = [];
        LongArray<int> rows = LongArray.Allocate<int>(matrix.Shape.Entries);
        LongArray<double> values = LongArray.Allocate<double>(matrix.Shape.Entries);
        using MatrixData all = matrix.Read(Axis.Columns, 0, matrix.Shape.Columns);
        long used = 0;
        foreach ((long first, SparseData lines) in MatrixScan.Sparse(all, Axis.Columns, context.Cancellation))
        {
            while (columns.Count < wanted.Count && wanted[columns.Count] is var (index, categorical) && index < first + lines.Lines)
            {
                long start = lines.Starts[index - first];
                int count = (int)(lines.Starts[index - first + 1] - start);
                SparseColumn column = new(names.Names[index], rows.Slice(used, count), values.Slice(used, count));
                lines.Indices.Span(start, count).CopyTo(column.Rows.Span());
                lines.Values.Span(start, count).CopyTo(column.Values.Span());
                for (int p = 0; p < count; p++)
                {
                    if (!double.IsFinite(column.Values[p]))
                        throw NotFinite(column.Rows[p], index, context);
                }

                used += count;
                columns.Add(categorical ? Categorize(column, matrix.Shape.Rows) : column);
            }
        }

        return columns;
    }

    private static CategoricalColumn Categorize(SparseColumn column, long rows)
    {
        LongArray<double> values = LongArray.Allocate<double>(rows);
        for (long p = 0; p < column.Rows.Length; p++)
            values[column.Rows[p]] = column.Values[p];
        return ColumnBuilder.Categorize(column.Name, values);
    }
}

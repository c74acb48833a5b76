using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

internal static class ParquetMatrixReader
{
    public static IMatrixSource Read(InputFile input)
    {
        ReadContext context = input.Context;
        using ParquetInput parquet = ParquetInput.Open(input);
        string[] names = parquet.Names;
        long rows = parquet.GroupRows.Sum();
        if (rows == 0 || names.Length == 0)
            throw context.Fault("the table is empty");
        for (int column = 0; column < names.Length; column++)
        {
            if (!parquet.IsNumeric(column))
                throw context.Fault($"column {column + 1}, {ReadContext.Quote(names[column])}, does not hold numbers; plumb regress takes tables with text");
        }

        // Parquet has no complex type, so Plumb writes the two parts as two columns, which is just how they lie in a row in memory.
        int parts = parquet.Metadata(ParquetMatrixWriter.FieldKey) == "complex" && names.Length % 2 == 0 ? 2 : 1;
        MatrixShape shape = StoredDense.ShapeOf(rows, names.Length / parts, (Field)parts, names.Length == parts && parquet.Metadata(ParquetMatrixWriter.FlatKey) != "false");
        return context.Stores.Create(rows * names.Length * sizeof(double)).Fill(store =>
        {
            for (int group = 0; group < parquet.GroupRows.Length; group++)
                AppendGroup(parquet, group, names.Length, store, context);
            return StoredDense.From(store, shape, Axis.Rows, context);
        });
    }

    /// <summary>A row group may be the whole file, so its columns wait in the workspace while they are turned into rows.</summary>
    private static void AppendGroup(ParquetInput parquet, int group, int columns, ByteStore store, ReadContext context)
    {
        int rows = (int)parquet.GroupRows[group], height = Math.Min(rows, Math.Max(16, (1 << 16) / columns));
        using ByteStore waiting = context.Stores.Create((long)rows * columns * sizeof(double));
        double[] values = GC.AllocateUninitializedArray<double>(rows);
        for (int column = 0; column < columns; column++)
        {
            parquet.ReadNumbers(group, column, values);
            for (int row = 0; row < rows; row++)
            {
                if (!double.IsFinite(values[row]))
                    throw context.Fault($"the value at row {(store.Length / sizeof(double) / columns) + row + 1}, column {column + 1} ({ReadContext.Quote(parquet.Names[column])}) is missing or not finite");
            }

            waiting.Append<double>(values);
        }

        LongArray<double> byColumn = LongArray.Allocate<double>((long)height * columns), byRow = LongArray.Allocate<double>(byColumn.Length);
        for (long top = 0; top < rows; top += height)
        {
            long count = Math.Min(height, rows - top);
            for (long column = 0; column < columns; column++)
                waiting.Read(((column * rows) + top) * sizeof(double), byColumn.Slice(column * count, count).Cast<byte>().Span());
            DenseView.ColumnMajor(byColumn, Field.Real, count, columns).CopyTo(DenseView.RowMajor(byRow, Field.Real, count, columns));
            store.Append<double>(byRow.Span(0, (int)(count * columns)));
        }

        GC.KeepAlive(byRow.Owner);
    }
}

using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

internal sealed class ParquetMatrixReader(ParquetInput parquet, ReadContext context)
{
    /// <summary>About so many numbers are turned into rows at once, which the cache holds.</summary>
    private const int WindowNumbers = 1 << 16;

    /// <summary>With fewer rows at once, a wide table would be read a few bytes at a time.</summary>
    private const int LeastWindowRows = 16;

    private readonly string[] _names = parquet.Names;

    private int Columns => _names.Length;

    public static IMatrixSource Read(InputFile input)
    {
        using ParquetInput parquet = ParquetInput.Open(input);
        return new ParquetMatrixReader(parquet, input.Context).Read();
    }

    private IMatrixSource Read()
    {
        long rows = parquet.RowGroupRows.Sum();
        if (rows == 0 || Columns == 0)
            throw context.Fault("the table is empty");
        CheckNumeric();
        MatrixShape shape = ShapeOf(rows);
        return context.Stores.Create(rows * Columns * sizeof(double)).DisposeOnFailure(store =>
        {
            long top = 0;
            for (int rowGroup = 0; rowGroup < parquet.RowGroupRows.Length; rowGroup++)
            {
                AppendRowGroup(rowGroup, top, store);
                top += parquet.RowGroupRows[rowGroup];
            }

            return StoredDense.From(store, shape, Axis.Rows, context);
        });
    }

    private void CheckNumeric()
    {
        for (int column = 0; column < Columns; column++)
        {
            if (parquet.IsNumeric(column))
                continue;
            throw context.Fault(
                $"column {column + 1}, {_names[column].Quoted()}, does not hold numbers; "
                + "plumb regress takes tables with text");
        }
    }

    private MatrixShape ShapeOf(long rows)
    {
        // Parquet has no complex type. Plumb writes the two parts as two columns, just as they lie in a row in memory.
        bool isComplex = parquet.Metadata(ParquetMatrixWriter.FieldKey) == "complex" && Columns % 2 == 0;
        Field field = isComplex ? Field.Complex : Field.Real;
        int matrixColumns = Columns / (int)field;
        bool flat = matrixColumns == 1 && parquet.Metadata(ParquetMatrixWriter.FlatKey) != "false";
        return MatrixShape.Dense(rows, matrixColumns, field, flat);
    }

    /// <summary>A row group may be the whole file, so its columns wait in a store until they become rows.</summary>
    private void AppendRowGroup(int rowGroup, long top, ByteStore store)
    {
        int rows = (int)parquet.RowGroupRows[rowGroup];
        using ByteStore waiting = context.Stores.Create((long)rows * Columns * sizeof(double));
        double[] values = GC.AllocateUninitializedArray<double>(rows);
        for (int column = 0; column < Columns; column++)
        {
            parquet.ReadNumbers(rowGroup, column, values);
            CheckFinite(values, top, column);
            waiting.Append<double>(values);
        }

        AppendAsRows(waiting, rows, store);
    }

    private void CheckFinite(double[] values, long top, int column)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsFinite(values[row]))
                continue;
            throw context.Fault(
                $"the value at row {top + row + 1}, column {column + 1} ({_names[column].Quoted()}) "
                + "is missing or not finite");
        }
    }

    private void AppendAsRows(ByteStore waiting, int rows, ByteStore store)
    {
        int rowsAtOnce = Math.Min(rows, Math.Max(LeastWindowRows, WindowNumbers / Columns));
        LongArray<double> byColumn = LongArray.Allocate<double>((long)rowsAtOnce * Columns);
        LongArray<double> byRow = LongArray.Allocate<double>(byColumn.Length);
        for (long top = 0; top < rows; top += rowsAtOnce)
        {
            long height = Math.Min(rowsAtOnce, rows - top);
            for (long column = 0; column < Columns; column++)
            {
                Span<byte> stretch = byColumn.Slice(column * height, height).Cast<byte>().Span();
                waiting.Read(((column * rows) + top) * sizeof(double), stretch);
            }

            DenseView window = DenseView.ColumnMajor(byColumn, Field.Real, height, Columns);
            window.CopyTo(DenseView.RowMajor(byRow, Field.Real, height, Columns));
            store.Append<double>(byRow.Span(0, (int)(height * Columns)));
        }

        GC.KeepAlive(byRow.Owner);
    }
}

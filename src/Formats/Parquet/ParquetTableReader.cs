namespace Plumb.Formats;

internal sealed class ParquetTableReader(ParquetInput parquet, ColumnBuilder?[] builders, ReadContext context)
{
    public static void Read(InputFile input, TableBuilder table)
    {
        ReadContext context = input.Context;
        using ParquetInput parquet = ParquetInput.Open(input);
        ColumnNames names = new(ColumnNames.Distinct(parquet.Names, context), context.Name);
        long rows = parquet.RowGroupRows.Sum();
        ParquetTableReader reader = new(parquet, table.Match(names, CreateBuilder, context), context);
        table.Places.AddRows(context.Name, rows);
        long top = 0;
        for (int rowGroup = 0; rowGroup < parquet.RowGroupRows.Length; rowGroup++)
        {
            reader.AppendRowGroup(rowGroup, top);
            top += parquet.RowGroupRows[rowGroup];
        }

        ColumnBuilder CreateBuilder(WantedColumn column) =>
            new(names.Names[column.Index], holdsText: !parquet.IsNumeric(column.Index), column.Categorical, rows);
    }

    private void AppendRowGroup(int rowGroup, long top)
    {
        int rows = (int)parquet.RowGroupRows[rowGroup];
        double[] numbers = GC.AllocateUninitializedArray<double>(rows);
        int[] codes = GC.AllocateUninitializedArray<int>(rows);
        for (int column = 0; column < builders.Length; column++)
        {
            if (builders[column] is not { } builder)
                continue;
            bool holdsText = !parquet.IsNumeric(column);
            if (holdsText != builder.HoldsText)
            {
                throw context.Fault(
                    $"the column {builder.Name.Quoted()} holds numbers in one shard and text in another");
            }

            if (holdsText)
            {
                parquet.ReadCodes(rowGroup, column, codes, builder.Intern);
                builder.Append<int>(codes);
            }
            else
            {
                parquet.ReadNumbers(rowGroup, column, numbers);
                RefuseInfinities(numbers, top, column, builder.Name);
                builder.Append<double>(numbers);
            }
        }
    }

    private void RefuseInfinities(double[] numbers, long top, int column, string name)
    {
        int row = Array.FindIndex(numbers, double.IsInfinity);
        if (row >= 0)
        {
            throw context.Fault(
                $"the value at row {top + row + 1}, column {column + 1} ({name.Quoted()}) is not finite");
        }
    }
}

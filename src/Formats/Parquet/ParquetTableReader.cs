namespace Plumb.Formats;

internal static class ParquetTableReader
{
    public static void Read(InputFile input, TableBuilder table)
    {
        ReadContext context = input.Context;
        using ParquetInput parquet = ParquetInput.Open(input);
        ColumnNames names = new(ColumnNames.Distinct(parquet.Names, context), context.Name);
        long total = parquet.GroupRows.Sum(), top = 0;
        ColumnBuilder?[] builders = table.Match(names, (index, forced) => new ColumnBuilder(names.Names[index], !parquet.IsNumeric(index), forced, total), context);
        table.Places.AddRows(context.Name, total);
        for (int group = 0; group < parquet.GroupRows.Length; top += parquet.GroupRows[group++])
        {
            int rows = (int)parquet.GroupRows[group];
            double[] numbers = GC.AllocateUninitializedArray<double>(rows);
            int[] codes = GC.AllocateUninitializedArray<int>(rows);
            for (int column = 0; column < builders.Length; column++)
            {
                if (builders[column] is not { } builder)
                    continue;
                if (builder.HoldsText == parquet.IsNumeric(column))
                    throw context.Fault($"the column {ReadContext.Quote(builder.Name)} holds numbers in one shard and text in another");
                if (builder.HoldsText)
                {
                    parquet.ReadCodes(group, column, codes, builder.Intern);
                    builder.Append<int>(codes);
                    continue;
                }

                parquet.ReadNumbers(group, column, numbers);
                if (Array.FindIndex(numbers, double.IsInfinity) is >= 0 and int row)
                    throw context.Fault($"the value at row {top + row + 1}, column {column + 1} ({ReadContext.Quote(builder.Name)}) is not finite");
                builder.Append<double>(numbers);
            }
        }
    }
}

using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>Reads the plain columns of a Parquet file into a table.</summary>
internal static class ParquetTableReader
{
    public static void Read(InputFile input, TableBuilder table)
    {
        ReadContext context = input.Context;
        using ParquetInput parquet = ParquetInput.Open(input);
        if (parquet.Rows == 0)
            throw context.NoRows("the table has no rows");
        List<ParquetField> fields = PandasIndex.Drop(parquet);
        ColumnNames names = new(ColumnNames.Distinct(ParquetField.NamesOf(fields), context), context.Name)
        {
            ColumnsBefore = parquet.Fields.TakeWhile(field => field != fields.FirstOrDefault()).Count(),
        };
        ColumnBuilder?[] builders = table.Match(names, CreateBuilder, context);
        List<(ParquetField Field, ColumnBuilder Builder)> wanted =
            [.. fields.Zip(builders).Where(pair => pair.Second is not null).Select(pair => (pair.First, pair.Second!))];
        wanted.ForEach(column => column.Field.NoteUnit(context, "--exclude"));
        PandasMetadata.NoteCounts(parquet, wanted.Select(column => column.Field), "--exclude");
        table.Places.AddRows(context.Name, parquet.Rows);
        foreach (ParquetRowGroup rowGroup in parquet.RowGroups())
            wanted.ForEach(column => Append(rowGroup, column.Field, column.Builder));

        ColumnBuilder CreateBuilder(WantedColumn column)
        {
            ParquetLeaf leaf = fields[column.Index].Leaf;
            return new(names.Names[column.Index], holdsText: !leaf.IsNumeric, column.Categorical, parquet.Rows)
            {
                HoldsTimes = leaf.IsTemporal,
            };
        }
    }

    private static void Append(ParquetRowGroup rowGroup, ParquetField field, ColumnBuilder builder)
    {
        if (field.Form != FieldForm.Plain || field.Leaf.Kind == LeafKind.Unreadable)
        {
            throw rowGroup.File.Context.Fault(
                $"the column {field.Name.Quoted()} holds neither numbers nor text, but {field.Content}; "
                + "leave it out with --exclude, or spread it over plain columns");
        }

        if (!field.Leaf.IsNumeric)
            AppendLabels(rowGroup, field, builder);
        else if (builder.HoldsText)
            AppendNulls(rowGroup, field, builder);
        else
            AppendNumbers(rowGroup, field, builder);
    }

    private static void AppendLabels(ParquetRowGroup rowGroup, ParquetField field, ColumnBuilder builder)
    {
        if (!builder.TryHoldText())
            throw Mixed(rowGroup, field);
        using ChunkCursor<int> codes = rowGroup.Codes(field, builder.Intern);
        while (codes.Next())
            builder.Append(codes.Values);
    }

    /// <summary>Writers give a numeric type to a column of text that has only nulls in their shard.</summary>
    private static void AppendNulls(ParquetRowGroup rowGroup, ParquetField field, ColumnBuilder builder)
    {
        using ChunkCursor<double> numbers = rowGroup.Numbers(field, field.Leaf);
        while (numbers.Next())
        {
            if (numbers.Values.ContainsAnyExcept(double.NaN))
                throw Mixed(rowGroup, field);
            builder.AppendRepeated(CategoricalColumn.Missing, numbers.Values.Length);
        }
    }

    private static void AppendNumbers(ParquetRowGroup rowGroup, ParquetField field, ColumnBuilder builder)
    {
        using ChunkCursor<double> numbers = rowGroup.Numbers(field, field.Leaf);
        while (numbers.Next())
        {
            int infinite = FirstInfinity(numbers.Values);
            if (infinite >= 0)
            {
                long row = rowGroup.Top + numbers.First + infinite + 1;
                throw rowGroup.File.Context.Fault($"the value at row {row}, {field.Place} is not finite");
            }

            builder.Append(numbers.Values);
        }
    }

    /// <summary>A search for bits is vectorized, and one for doubles is not.</summary>
    private static int FirstInfinity(ReadOnlySpan<double> numbers) =>
        MemoryMarshal.Cast<double, long>(numbers).IndexOfAny(
            BitConverter.DoubleToInt64Bits(double.PositiveInfinity),
            BitConverter.DoubleToInt64Bits(double.NegativeInfinity));

    private static InvalidInputException Mixed(ParquetRowGroup rowGroup, ParquetField field) =>
        rowGroup.File.Context.Fault($"the column {field.Name.Quoted()} holds numbers in one shard and text in another");
}

using Parquet;
using Parquet.Schema;
using Plumb.Data;
using Plumb.Kernels;
using Field = Plumb.Kernels.Field;

namespace Plumb.Formats;

/// <summary>Writes the columns x1, x2, …; a complex one as x1_real and x1_imag.</summary>
internal static class ParquetMatrixWriter
{
    public const string FieldKey = "plumb.field";
    public const string FlatKey = "plumb.flat";

    private const int GroupNumbers = 1 << 22;
    private const int MostColumns = 100_000;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        if (shape.Columns > MostColumns)
            throw new InvalidInputException($"{shape.Columns} columns are more than the limit of {MostColumns} for Parquet; write .npy or .npz instead");
        string[] suffixes = shape.Field == Field.Real ? [""] : ["_real", "_imag"];
        DataField[] fields = [.. Enumerable.Range(1, (int)shape.Columns).SelectMany(number => suffixes.Select(suffix => new DataField<double>($"x{number}{suffix}")))];
        BufferedStream buffered = new(stream, 1 << 16);
        ParquetWriter writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), buffered, cancellationToken: cancellation).GetAwaiter().GetResult();
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["plumb.version"] = "1",
            [FieldKey] = shape.Field == Field.Real ? "real" : "complex",
            [FlatKey] = shape.IsFlat ? "true" : "false",
        };

        double[] group = new double[Math.Min(shape.Rows, GroupNumbers / fields.Length) * fields.Length];
        int held = 0;
        foreach (LongArray<double> run in MatrixScan.Dense(matrix, Axis.Rows, cancellation))
        {
            for (int used = 0, count; used < run.Length; used += count)
            {
                count = Math.Min((int)run.Length - used, group.Length - held);
                run.Span(used, count).CopyTo(group.AsSpan(held));
                held = (held + count) % group.Length;
                if (held == 0)
                    WriteGroup(writer, fields, group, cancellation);
            }
        }

        if (held > 0)
            WriteGroup(writer, fields, group.AsSpan(0, held), cancellation);
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        buffered.Flush();
    }

    private static void WriteGroup(ParquetWriter writer, DataField[] fields, ReadOnlySpan<double> byRow, CancellationToken cancellation)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        double[] column = new double[byRow.Length / fields.Length];
        for (int j = 0; j < fields.Length; j++)
        {
            for (int i = 0; i < column.Length; i++)
                column[i] = byRow[(i * fields.Length) + j];
            group.WriteAsync(fields[j], new ReadOnlyMemory<double>(column), cancellationToken: cancellation).GetAwaiter().GetResult();
        }
    }
}

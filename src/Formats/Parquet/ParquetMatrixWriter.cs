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

    /// <summary>A row group is held in memory, and takes up to 32 MiB.</summary>
    private const int RowGroupNumbers = 1 << 22;

    /// <summary>Each column has a header in each row group, and with more of them a row group has few rows.</summary>
    private const int MostColumns = 100_000;

    private const int BufferBytes = 1 << 16;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        DataField[] fields = FieldsOf(shape);
        BufferedStream buffered = new(stream, BufferBytes);
        Task<ParquetWriter> opening =
            ParquetWriter.CreateAsync(new ParquetSchema(fields), buffered, cancellationToken: cancellation);
        ParquetWriter writer = opening.GetAwaiter().GetResult();
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["plumb.version"] = "1",
            [FieldKey] = shape.Field == Field.Real ? "real" : "complex",
            [FlatKey] = shape.IsFlat ? "true" : "false",
        };

        foreach (ArraySegment<double> rows in RowGroups(matrix, fields.Length, cancellation))
            WriteRowGroup(writer, fields, rows, cancellation);
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        buffered.Flush();
    }

    private static DataField[] FieldsOf(MatrixShape shape)
    {
        if (shape.Columns > MostColumns)
        {
            throw new InvalidInputException(
                $"{shape.Columns} columns are more than the limit of {MostColumns} for Parquet; "
                + "write .npy or .npz instead");
        }

        string[] suffixes = shape.Field == Field.Real ? [""] : ["_real", "_imag"];
        List<DataField> fields = [];
        for (int number = 1; number <= shape.Columns; number++)
        {
            foreach (string suffix in suffixes)
                fields.Add(new DataField<double>($"x{number}{suffix}"));
        }

        return [.. fields];
    }

    /// <summary>Gathers the scan's runs into whole rows. What it yields is valid until the next step.</summary>
    private static IEnumerable<ArraySegment<double>> RowGroups(
        IMatrixSource matrix, int rowNumbers, CancellationToken cancellation)
    {
        long rows = Math.Min(matrix.Shape.Rows, RowGroupNumbers / rowNumbers);
        double[] rowGroup = new double[rows * rowNumbers];
        int held = 0;
        foreach (LongArray<double> run in DenseScan.Runs(matrix, Axis.Rows, cancellation))
        {
            int used = 0;
            while (used < run.Length)
            {
                int count = Math.Min((int)run.Length - used, rowGroup.Length - held);
                run.Span(used, count).CopyTo(rowGroup.AsSpan(held));
                used += count;
                held += count;
                if (held == rowGroup.Length)
                {
                    yield return rowGroup;
                    held = 0;
                }
            }
        }

        if (held > 0)
            yield return new ArraySegment<double>(rowGroup, 0, held);
    }

    private static void WriteRowGroup(
        ParquetWriter writer, DataField[] fields, ReadOnlySpan<double> byRow, CancellationToken cancellation)
    {
        using ParquetRowGroupWriter rowGroup = writer.CreateRowGroup();
        double[] column = new double[byRow.Length / fields.Length];
        for (int j = 0; j < fields.Length; j++)
        {
            for (int i = 0; i < column.Length; i++)
                column[i] = byRow[(i * fields.Length) + j];
            ReadOnlyMemory<double> values = column;
            rowGroup.WriteAsync(fields[j], values, cancellationToken: cancellation).GetAwaiter().GetResult();
        }
    }
}

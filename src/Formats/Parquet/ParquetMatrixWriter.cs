using ParquetSharp;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Writes the columns x1, x2, …; a complex one as x1_real and x1_imag.</summary>
internal static class ParquetMatrixWriter
{
    public const string FieldKey = "plumb.field";
    public const string FlatKey = "plumb.flat";
    public const string RealSuffix = "_real";

    /// <summary>A row group is held in memory, and takes up to 32 MiB.</summary>
    private const int RowGroupNumbers = 1 << 22;

    /// <summary>Each column has a header in each row group, and with more of them a row group has few rows.</summary>
    private const int MostColumns = 100_000;

    public static void Write(Stream stream, IMatrixSource matrix, CancellationToken cancellation)
    {
        MatrixShape shape = matrix.Shape;
        List<string> names = NamesOf(shape);
        Dictionary<string, string> metadata = new()
        {
            ["plumb.version"] = "1",
            [FieldKey] = shape.Field == Field.Real ? "real" : "complex",
            [FlatKey] = shape.IsFlat ? "true" : "false",
        };

        ParquetOutput.Write(stream, () => [.. names.Select(ParquetOutput.NumberColumn)], metadata, writer =>
        {
            foreach (ArraySegment<double> rows in RowGroups(matrix, names.Count, cancellation))
                WriteRowGroup(writer, names.Count, rows);
        });
    }

    private static List<string> NamesOf(MatrixShape shape)
    {
        if (shape.Columns > MostColumns)
        {
            throw new InvalidInputException(
                $"{shape.Columns} columns are more than the limit of {MostColumns} for Parquet; "
                + "write .npy or .npz instead");
        }

        string[] suffixes = shape.Field == Field.Real ? [""] : [RealSuffix, "_imag"];
        List<string> names = [];
        for (int number = 1; number <= shape.Columns; number++)
        {
            foreach (string suffix in suffixes)
                names.Add($"x{number}{suffix}");
        }

        return names;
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

    private static void WriteRowGroup(ParquetFileWriter writer, int columns, ReadOnlySpan<double> byRow)
    {
        using RowGroupWriter rowGroup = writer.AppendRowGroup();
        double[] column = new double[byRow.Length / columns];
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < column.Length; i++)
                column[i] = byRow[(i * columns) + j];
            ParquetOutput.WriteColumn(rowGroup, column);
        }
    }
}

using System.Globalization;
using Plumb.Data;

namespace Plumb.Formats.Tests;

/// <summary>
/// One table with every type and with nulls, as other Parquet writers store it. The repository keeps a few of the files
/// of tests/parquet-writers/write.py, and PLUMB_PARQUET_FILES names a folder with all of them.
/// </summary>
public sealed class OtherWritersTests : FileTest
{
    private static readonly string Source =
        Environment.GetEnvironmentVariable("PLUMB_PARQUET_FILES") ?? Fixture("writers");

    private static readonly Dictionary<string, string[]> Expected = File.ReadLines(Path.Combine(Source, "expected.tsv"))
        .Select(line => line.Split('\t'))
        .ToDictionary(cells => cells[0], cells => cells[1..]);

    /// <summary>The columns that are refused in a table, each with what the message calls it.</summary>
    private static readonly Dictionary<string, string> Refused = new()
    {
        ["list"] = "lists",
        ["record"] = "records",
        ["map"] = "maps",
        ["interval"] = "INTERVAL",
    };

    public static TheoryData<string> Files => [.. Directory.GetFiles(Source, "*.parquet").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Files))]
    public void Each_column_has_the_values_that_were_written_or_is_refused_by_name(string file)
    {
        string path = Path.Combine(Source, file);
        string[] names = ParquetColumns(path);
        Assert.Superset(new HashSet<string> { "boolean", "uint64", "float64", "string" }, names.ToHashSet());
        foreach (string name in names)
        {
            TableRequest request = new() { Columns = [name] };
            if (FeatureRefused(file, name) is { } feature)
                Assert.Contains(feature, MessageOf(() => TableFile.Read(path, new(), request)));
            else
                AssertColumn(Expected[name], TableFile.Read(path, new(), request).Find(name));
        }

        if (names.Contains("list"))
            AssertRows(Expected["list"], path, new() { DropColumns = [.. names.Except(["list"])] });
    }

    /// <summary>DuckDB's deltas of 32-bit integers take 33 bits if they overflow, which Parquet forbids.</summary>
    private static string? FeatureRefused(string file, string column)
    {
        bool hasWideDeltas = file.Split('.') is ["duckdb", "v2", _, "direct", _] && column is "int32" or "uint32";
        return hasWideDeltas ? "DELTA_BINARY_PACKED" : Refused.GetValueOrDefault(column);
    }

    private static double Number(string cell) =>
        cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    private static void AssertColumn(string[] cells, TableColumn column)
    {
        if (column is NumericColumn numbers)
        {
            Assert.Equal(cells.Select(Number), numbers.Values.Span().ToArray());
            return;
        }

        CategoricalColumn labels = Assert.IsType<CategoricalColumn>(column);
        Assert.Equal(cells, labels.Codes.Span().ToArray().Select(code => code < 0 ? "" : labels.Levels[code]));
    }

    private static void AssertRows(string[] rows, string path, ReadOptions options)
    {
        using MatrixData matrix = MatrixFile.Read(path, options);
        Assert.Equal((rows.Length, 3), (matrix.Rows, matrix.Columns));
        Assert.Equal(
            rows.SelectMany(row => row.Split(' ')).Select(Number),
            Entries(matrix).Cast<System.Numerics.Complex>().Select(entry => entry.Real));
    }
}

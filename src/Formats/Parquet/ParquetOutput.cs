using ParquetSharp;
using ParquetSharp.IO;

namespace Plumb.Formats;

/// <summary>Writes Parquet that any reader takes: plain values in version-1 pages, with Snappy and checksums.</summary>
internal static class ParquetOutput
{
    /// <summary>A table of one column of text, and then columns of numbers.</summary>
    public static void WriteTable(
        Stream stream, IReadOnlyList<string> header, string[] labels, IEnumerable<double[]> numbers)
    {
        Column[] Columns() => [new Column<string>(header[0]), .. header.Skip(1).Select(NumberColumn)];
        Write(stream, Columns, metadata: null, writer =>
        {
            using RowGroupWriter rowGroup = writer.AppendRowGroup();
            using (LogicalColumnWriter<string> text = rowGroup.NextColumn().LogicalWriter<string>())
                text.WriteBatch(labels);
            foreach (double[] column in numbers)
                WriteColumn(rowGroup, column);
        });
    }

    /// <summary>The columns are made only once the native library is known to be there.</summary>
    public static void Write(
        Stream stream,
        Func<Column[]> columns,
        IReadOnlyDictionary<string, string>? metadata,
        Action<ParquetFileWriter> writeRowGroups)
    {
        if (ArrowLibrary.Obstacle is { } obstacle)
            throw new IOException(obstacle);
        using ArrowSink sink = new(stream);
        using ManagedOutputStream output = new(sink, leaveOpen: true);
        using WriterProperties properties = Properties();
        using ParquetFileWriter writer = new(output, columns(), properties, metadata);
        try
        {
            writeRowGroups(writer);
            writer.Close();
            sink.Finish();
        }
        catch (ParquetException) when (sink.Failure is not null)
        {
            sink.Failure.Throw();
        }
        finally
        {
            // Arrow ends an abandoned file with a footer, and a pipe's reader would take it for whole.
            sink.Mute();
        }
    }

    public static Column NumberColumn(string name) => new Column<double>(name);

    public static void WriteColumn(RowGroupWriter rowGroup, ReadOnlySpan<double> values)
    {
        using var column = (ColumnWriter<double>)rowGroup.NextColumn();
        column.WriteBatch(values);
    }

    private static WriterProperties Properties()
    {
        using WriterPropertiesBuilder builder = new();
        return builder
            .Compression(Compression.Snappy)
            .DataPageVersion(ParquetDataPageVersion.V1)
            .DisableDictionary()
            .DisableWritePageIndex()
            .EnablePageChecksum()
            .Build();
    }
}

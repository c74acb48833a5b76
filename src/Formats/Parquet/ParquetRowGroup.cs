using System.Text.RegularExpressions;
using ParquetSharp;

namespace Plumb.Formats;

/// <summary>A run of a Parquet file's rows, whose columns are stored one after another.</summary>
internal sealed partial class ParquetRowGroup(ParquetInput file, RowGroupReader reader, long top, long rows)
{
    public ParquetInput File => file;

    /// <summary>The count of the file's rows above it.</summary>
    public long Top => top;

    public long Rows => rows;

    /// <summary>A null becomes NaN.</summary>
    public ChunkCursor<double> Numbers(ParquetField field, ParquetLeaf leaf) =>
        Open(field, leaf, chunk => ParquetNumbers.CursorOf(chunk));

    /// <summary>Text, dates and identifiers, each as the code that intern gives it.</summary>
    public ChunkCursor<int> Codes(ParquetField field, Func<string, int> intern) =>
        Open(field, field.Leaf, chunk => ParquetLabels.CursorOf(chunk, intern));

    public InvalidInputException WrongLength(ParquetField field) =>
        file.Context.Fault($"the Parquet file is damaged: the column {field.Name.Quoted()} has the wrong length");

    /// <summary>Runs a step of the library's on one leaf.</summary>
    public T Call<T>(ParquetField field, ParquetLeaf leaf, Func<T> step) =>
        file.Call(step, cause => Explain(field, leaf, cause));

    /// <summary>DeltaBinaryPacked becomes DELTA_BINARY_PACKED, as Parquet and its writers spell it.</summary>
    private static string Spell(Enum name) => WordStart().Replace(name.ToString(), "_").ToUpperInvariant();

    [GeneratedRegex("(?<!^)(?=[A-Z])")]
    private static partial Regex WordStart();

    private ChunkCursor<T> Open<T>(ParquetField field, ParquetLeaf leaf, Func<ColumnChunk, ChunkCursor<T>> create)
    {
        long entries = Inspect(leaf, chunk => chunk.NumValues);
        if (leaf.ListDepth == 0 ? entries != rows : entries < rows)
            throw WrongLength(field);
        file.CheckExpansion(entries);
        return Call(field, leaf, () => reader.Column(leaf.Index)).DisposeOnFailure(
            column => Call(field, leaf, () => create(new ColumnChunk(this, field, leaf, column, entries))));
    }

    private T Inspect<T>(ParquetLeaf leaf, Func<ColumnChunkMetaData, T> read) => file.Call(() =>
    {
        using ColumnChunkMetaData chunk = reader.MetaData.GetColumnChunkMetaData(leaf.Index);
        return read(chunk);
    });

    private string Explain(ParquetField field, ParquetLeaf leaf, string cause)
    {
        string place = $"column {field.Name.Quoted()}, rows {top + 1} to {top + rows}";
        if (cause.Contains("CRC checksum", StringComparison.Ordinal))
            return $"the Parquet file is damaged: {place}: a page does not match its checksum";
        (PhysicalType type, Compression codec, Encoding[] encodings) =
            Inspect(leaf, chunk => (chunk.Type, chunk.Compression, chunk.Encodings));
        string storage = string.Join(", ", encodings.Cast<Enum>().Append(codec).Select(Spell));
        bool mayBeTooWide = type == PhysicalType.Int32
            && encodings.Contains(Encoding.DeltaBinaryPacked)
            && file.Writer.StartsWith("DuckDB", StringComparison.Ordinal);
        string advice = mayBeTooWide
            ? "; DuckDB can store more than 32 bits for such a column, so cast it to BIGINT or use PARQUET_VERSION V1"
            : "";
        return $"{ParquetInput.DamagedOrUnknown}: {place} ({storage}): {cause}{advice}";
    }
}

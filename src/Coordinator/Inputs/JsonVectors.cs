using System.Globalization;
using System.Numerics;
using System.Text.Encodings.Web;
using System.Text.Json;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Inputs;

/// <summary>
/// Vectors as JSON, laid out like <c>numpy.ndarray.tolist()</c>: a list of numbers, or a list of rows with one vector
/// in each column. A complex number is a string such as "1.5-2j".
/// </summary>
internal static class JsonVectors
{
    // Bounds the text that waits in memory to some hundreds of kilobytes.
    private const int EntriesPerFlush = 8192;

    private static readonly JsonWriterOptions WriterOptions = new()
    {
        SkipValidation = true,

        // The default encoder would escape the '+' of a complex number.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    public static DenseData Parse(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith(ByteOrderMark))
            text = text[ByteOrderMark.Length..];
        try
        {
            return ParseArray(text);
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(
                $"not valid JSON, at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}", error);
        }
    }

    public static async Task WriteAsync(Stream stream, IMatrixSource vectors, CancellationToken cancellation)
    {
        MatrixShape shape = vectors.Shape;
        long rowsPerFlush = Math.Max(1, EntriesPerFlush / shape.Columns);
        await using Utf8JsonWriter json = new(stream, WriterOptions);
        json.WriteStartArray();
        for (long first = 0; first < shape.Rows; first += rowsPerFlush)
        {
            long count = Math.Min(rowsPerFlush, shape.Rows - first);
            using (MatrixData rows = vectors.Read(Axis.Rows, first, count))
                WriteRows(json, rows.ToDense(), shape.IsFlat);
            await json.FlushAsync(cancellation);
        }

        json.WriteEndArray();
    }

    private static void WriteRows(Utf8JsonWriter json, DenseView rowsAsColumns, bool isFlat)
    {
        for (long row = 0; row < rowsAsColumns.Columns; row++)
        {
            if (!isFlat)
                json.WriteStartArray();
            for (long column = 0; column < rowsAsColumns.Rows; column++)
            {
                Complex z = rowsAsColumns[column, row];
                if (rowsAsColumns.Field == Field.Real)
                    json.WriteNumberValue(z.Real);
                else
                    json.WriteStringValue(Spell(z));
            }

            if (!isFlat)
                json.WriteEndArray();
        }
    }

    private static string Spell(Complex z)
    {
        char sign = double.IsNegative(z.Imaginary) ? '-' : '+';
        return string.Create(CultureInfo.InvariantCulture, $"{z.Real}{sign}{Math.Abs(z.Imaginary)}j");
    }

    private static DenseData ParseArray(ReadOnlySpan<byte> text)
    {
        Utf8JsonReader json = new(text);
        json.Read();
        if (json.TokenType != JsonTokenType.StartArray)
            throw new InvalidInputException("the JSON must be an array of numbers, or an array of rows");

        JsonEntries entries = new();
        bool isFlat = true;
        long rows = 0;
        long columns = 1;
        while (MoveToNextItem(ref json))
        {
            if (rows == 0)
                isFlat = json.TokenType != JsonTokenType.StartArray;
            if (isFlat)
                entries.Add(ref json, rows, column: 0);
            else
                columns = ParseRow(ref json, entries, rows, columns);
            rows++;
        }

        // Throws for anything after the array.
        json.Read();

        Storage storage = Storage.Allocate((long)entries.Values.Count * sizeof(double));
        entries.Values.CopyTo(storage.As<double>().Span());
        DenseView view = DenseView.RowMajor(storage.As<double>(), entries.Field, rows, columns);
        return new(view, storage) { IsFlat = isFlat };
    }

    /// <summary>Returns the row's length, which after the first row must be <paramref name="columns"/>.</summary>
    private static long ParseRow(ref Utf8JsonReader json, JsonEntries entries, long row, long columns)
    {
        if (json.TokenType != JsonTokenType.StartArray)
            throw new InvalidInputException($"row {row + 1} of the JSON is not an array, as the rows before it are");

        long count = 0;
        while (MoveToNextItem(ref json))
        {
            entries.Add(ref json, row, count);
            count++;
        }

        if (row > 0 && count != columns)
        {
            throw new InvalidInputException(
                $"row {row + 1} of the JSON has {count} entries, but the rows before it have {columns}");
        }

        return count;
    }

    /// <summary>False at the end of the array.</summary>
    private static bool MoveToNextItem(ref Utf8JsonReader json) =>
        json.Read() && json.TokenType != JsonTokenType.EndArray;
}

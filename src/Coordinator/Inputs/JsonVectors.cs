using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Coordinator.Inputs;

/// <summary>
/// Vectors as JSON, laid out like <c>numpy.ndarray.tolist()</c>: a list of numbers, or a list of rows with one vector in each column.
/// A complex number is a string such as "1.5-2j".
/// </summary>
internal static class JsonVectors
{
    private const int EntriesPerFlush = 8192;

    public static DenseData Parse(ReadOnlySpan<byte> text)
    {
        try
        {
            return ParseArray(text.StartsWith("\uFEFF"u8) ? text[3..] : text);
        }
        catch (JsonException error)
        {
            throw new InvalidInputException($"not valid JSON, at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}", error);
        }
    }

    public static async Task WriteAsync(Stream stream, IMatrixSource vectors, CancellationToken cancellation)
    {
        MatrixShape shape = vectors.Shape;
        await using Utf8JsonWriter json = new(stream, new() { SkipValidation = true, Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartArray();
        long step = Math.Max(1, EntriesPerFlush / shape.Columns);
        for (long first = 0; first < shape.Rows; first += step)
        {
            using (MatrixData rows = vectors.Read(Axis.Rows, first, Math.Min(step, shape.Rows - first)))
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
                System.Numerics.Complex z = rowsAsColumns[column, row];
                if (rowsAsColumns.Field == Field.Real)
                    json.WriteNumberValue(z.Real);
                else
                    json.WriteStringValue(string.Create(CultureInfo.InvariantCulture, $"{z.Real}{(double.IsNegative(z.Imaginary) ? '-' : '+')}{Math.Abs(z.Imaginary)}j"));
            }

            if (!isFlat)
                json.WriteEndArray();
        }
    }

    private static DenseData ParseArray(ReadOnlySpan<byte> text)
    {
        Utf8JsonReader json = new(text);
        Entries entries = new();
        long rows = 0, columns = 1;
        if (!json.Read() || json.TokenType != JsonTokenType.StartArray)
            throw new InvalidInputException("the JSON must be an array of numbers, or an array of rows");
        bool isFlat = true;
        for (; json.Read() && json.TokenType != JsonTokenType.EndArray; rows++)
        {
            if (rows == 0)
                isFlat = json.TokenType != JsonTokenType.StartArray;
            if (isFlat)
            {
                entries.Add(ref json, rows, 0);
                continue;
            }

            if (json.TokenType != JsonTokenType.StartArray)
                throw new InvalidInputException($"row {rows + 1} of the JSON is not an array, as the rows before it are");
            long count = 0;
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                entries.Add(ref json, rows, count++);
            if (rows > 0 && count != columns)
                throw new InvalidInputException($"row {rows + 1} of the JSON has {count} entries, but the rows before it have {columns}");
            columns = count;
        }

        // Throws for anything after the array.
        json.Read();
        Storage storage = Storage.Allocate((long)entries.Values.Count * sizeof(double));
        entries.Values.CopyTo(storage.As<double>().Span());
        return new(DenseView.RowMajor(storage.As<double>(), entries.Field, rows, columns), storage) { IsFlat = isFlat };
    }

    /// <summary>Real until the first complex entry.</summary>
    private sealed class Entries
    {
        private static readonly SearchValues<char> Signs = SearchValues.Create("+-");

        public List<double> Values { get; private set; } = [];

        public Field Field { get; private set; } = Field.Real;

        public void Add(ref Utf8JsonReader json, long row, long column)
        {
            double real = double.NaN, imaginary = 0;
            if (json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double number))
                real = number;
            else if (json.TokenType == JsonTokenType.String)
                (real, imaginary) = ParseComplex(TextOf(ref json).AsSpan().Trim("() "));
            if (!double.IsFinite(real) || !double.IsFinite(imaginary))
                throw new InvalidInputException($"row {row + 1}, column {column + 1} of the JSON is neither a finite number nor a complex one such as \"1.5-2j\"");

            if (json.TokenType == JsonTokenType.String && Field == Field.Real)
                (Field, Values) = (Field.Complex, [.. Values.SelectMany(value => new[] { value, 0 })]);
            Values.Add(real);
            if (Field == Field.Complex)
                Values.Add(imaginary);
        }

        private static string? TextOf(ref Utf8JsonReader json)
        {
            try
            {
                return json.GetString();
            }
            catch (InvalidOperationException)
            {
                // Not Unicode, and so not a number either.
                return null;
            }
        }

        private static (double Real, double Imaginary) ParseComplex(ReadOnlySpan<char> text)
        {
            if (text is not [.. var parts, 'j'])
                return (double.NaN, 0);
            int sign = parts.LastIndexOfAny(Signs);
            if (sign > 0 && parts[sign - 1] is 'e' or 'E')
                sign = parts[..sign].LastIndexOfAny(Signs);
            return sign > 0 ? (Number(parts[..sign]), Number(parts[sign..])) : (0, Number(parts));
        }

        private static double Number(ReadOnlySpan<char> text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }
}

using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Parquet;
using Parquet.Data;
using Parquet.Schema;
using SchemaField = Parquet.Schema.Field;

namespace Plumb.Formats;

/// <summary>A Parquet file, read one column of one row group at a time. Whatever Parquet.Net throws becomes a message about the file.</summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly FileStore _file;
    private readonly ReadContext _context;
    private readonly ParquetReader _reader;
    private readonly List<SchemaField> _fields;

    private ParquetInput(FileStore file, ReadContext context)
    {
        (_file, _context) = (file, context);
        Span<byte> tail = stackalloc byte[8];
        file.Read(Math.Max(0, file.Length - 8), tail);
        if (!tail.EndsWith("PAR1"u8) || BitConverter.ToUInt32(tail) > file.Length - 12)
            throw context.Fault("the Parquet file is truncated: its footer is missing");
        _reader = Call(() => ParquetReader.CreateAsync(file.Stream, new ParquetOptions { TreatByteArrayAsString = true }, leaveStreamOpen: true, context.Cancellation).GetAwaiter().GetResult());
        _fields = Call(() => _reader.Schema.Fields.ToList());
        GroupRows = Call(() => _reader.Metadata!.RowGroups.Select(group => group.NumRows).ToArray());
        if (GroupRows.Any(rows => rows < 0) || GroupRows.Sum(rows => (double)rows) != _reader.Metadata!.NumRows)
            throw context.Fault("the Parquet file is damaged: its counts of rows disagree");
        if (GroupRows.Any(rows => rows > Array.MaxLength / 2) || GroupRows.Sum(rows => (double)rows) * _fields.Count > Limits.ExpandedBytes(file.Length))
            throw context.Fault("it declares more values than the limit for its size; the file is damaged or truncated");
        DropIndex();
    }

    public long[] GroupRows { get; }

    public string[] Names => [.. _fields.Select(column => Labels.Clean(column.Name))];

    public static ParquetInput Open(InputFile input) => input.TakeFile().Fill(file => new ParquetInput(file, input.Context));

    public string? Metadata(string key) => Call(() => _reader.CustomMetadata.GetValueOrDefault(key));

    /// <summary>Whether a column holds numbers or booleans. Refuses one that holds lists or records.</summary>
    public bool IsNumeric(int column) => Type.GetTypeCode(FieldAt(column).ClrType) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal);

    /// <summary>A null becomes NaN.</summary>
    public void ReadNumbers(int group, int column, Memory<double> target) => Read(group, column, (raw, levels) =>
    {
        Span<double> values = target.Span;
        switch (raw)
        {
            case RawColumnData<double> data: Spread(data.Values, levels, values); break;
            case RawColumnData<float> data: Spread(data.Values, levels, values); break;
            case RawColumnData<decimal> data: Spread(data.Values, levels, values, number => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), double.NaN); break;
            case RawColumnData<long> data: Spread(data.Values, levels, values); break;
            case RawColumnData<ulong> data: Spread(data.Values, levels, values); break;
            case RawColumnData<int> data: Spread(data.Values, levels, values); break;
            case RawColumnData<uint> data: Spread(data.Values, levels, values); break;
            case RawColumnData<short> data: Spread(data.Values, levels, values); break;
            case RawColumnData<ushort> data: Spread(data.Values, levels, values); break;
            case RawColumnData<sbyte> data: Spread(data.Values, levels, values); break;
            case RawColumnData<byte> data: Spread(data.Values, levels, values); break;
            case RawColumnData<bool> data: Spread(data.Values, levels, values, truth => truth ? 1 : 0, double.NaN); break;
            default: throw Unsupported(column);
        }
    });

    /// <summary>Text, dates and identifiers, each as the code that intern gives it.</summary>
    public void ReadCodes(int group, int column, Memory<int> target, Func<string, int> intern) => Read(group, column, (raw, levels) =>
    {
        const int Missing = CategoricalColumn.Missing;
        switch (raw)
        {
            case RawColumnData<ReadOnlyMemory<char>> data: Spread(data.Values, levels, target.Span, text => intern(Labels.Clean(text.ToString())), Missing); break;
            case RawColumnData<DateTime> data: Spread(data.Values, levels, target.Span, time => intern(time.ToString(time == time.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)), Missing); break;
            case RawColumnData<Guid> data: Spread(data.Values, levels, target.Span, id => intern(id.ToString()), Missing); break;
            default: throw Unsupported(column);
        }
    });

    public void Dispose()
    {
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _file.Dispose();
    }

    /// <summary>The values come packed; the definition levels, if there are any, say which rows have one.</summary>
    private static void Spread<T, TResult>(ReadOnlySpan<T> packed, ReadOnlySpan<int> levels, Span<TResult> target, Func<T, TResult> convert, TResult missing)
    {
        for (int row = 0, next = 0; row < target.Length; row++)
            target[row] = levels.IsEmpty || levels[row] != 0 ? convert(packed[next++]) : missing;
    }

    private static void Spread<T>(ReadOnlySpan<T> packed, ReadOnlySpan<int> levels, Span<double> target)
        where T : INumberBase<T> => Spread(packed, levels, target, double.CreateTruncating, double.NaN);

    private DataField FieldAt(int column) => _fields[column] is DataField { IsArray: false } flat ? flat : throw Unsupported(column);

    private InvalidInputException Unsupported(int column) =>
        _context.Fault($"the column {ReadContext.Quote(_fields[column].Name)} holds neither numbers nor text; leave it out, or spread it over plain columns");

    private void Read(int group, int column, Action<RawColumnData, ReadOnlySpan<int>> use) => Call(() =>
    {
        DataField field = FieldAt(column);
        using ParquetRowGroupReader rows = _reader.OpenRowGroupReader(group);
        if (rows.GetMetadata(field)?.MetaData?.NumValues != GroupRows[group])
            throw _context.Fault($"the Parquet file is damaged: the column {ReadContext.Quote(field.Name)} has the wrong length");
        if (GroupRows[group] == 0)
            return field;
        using RawColumnData raw = rows.ReadRawColumnDataBaseAsync(field, _context.Cancellation).AsTask().GetAwaiter().GetResult();
        use(raw, field.MaxDefinitionLevel > 0 ? raw.DefinitionLevels : []);
        return field;
    });

    private void DropIndex()
    {
        if (_context.Options.IndexColumn == false)
            return;
        HashSet<string> index = Metadata("pandas") is { } pandas ? Call(() => IndexNames(pandas)) : [];
        if (_context.Options.IndexColumn == true && index.Count == 0 && _fields.Count > 0)
            index.Add(_fields[0].Name);
        if (_fields.RemoveAll(field => index.Contains(field.Name)) > 0 && _context.Options.IndexColumn is null)
            _context.Note($"left out the index that pandas wrote ({ReadContext.Quote(string.Join(", ", index))}); --index-column no keeps it");
    }

    private static HashSet<string> IndexNames(string pandas)
    {
        using JsonDocument document = JsonDocument.Parse(pandas);
        return document.RootElement.TryGetProperty("index_columns", out JsonElement columns)
            ? [.. columns.EnumerateArray().Where(column => column.ValueKind == JsonValueKind.String).Select(column => column.GetString()!)]
            : [];
    }

    private T Call<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is not (PlumbException or OperationCanceledException))
        {
            throw _context.Fault($"the Parquet file is damaged, or uses a feature that Plumb cannot read: {ReadContext.Quote(exception.Message)}", exception);
        }
    }
}

using System.Text.Json;
using Parquet;
using Parquet.Data;
using Parquet.Schema;
using SchemaField = Parquet.Schema.Field;

namespace Plumb.Formats;

/// <summary>
/// A Parquet file, read one column of one row group at a time. Whatever Parquet.Net throws becomes a message about the
/// file.
/// </summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly FileStore _file;
    private readonly ReadContext _context;
    private readonly ParquetReader _reader;
    private readonly List<SchemaField> _fields;

    private ParquetInput(FileStore file, ReadContext context)
    {
        _file = file;
        _context = context;
        CheckFooter();
        _reader = Call(OpenReader);
        _fields = Call(() => _reader.Schema.Fields.ToList());
        RowGroupRows = Call(() => _reader.Metadata!.RowGroups.Select(rowGroup => rowGroup.NumRows).ToArray());
        CheckCounts();
        DropIndex();
    }

    /// <summary>Converts a column's values, and says whether it knows their type.</summary>
    private delegate bool ColumnConverter(RawColumnData raw, ReadOnlySpan<int> definitionLevels);

    /// <summary>The count of rows in each row group.</summary>
    public long[] RowGroupRows { get; }

    public string[] Names => [.. _fields.Select(column => Labels.Clean(column.Name))];

    public static ParquetInput Open(InputFile input) =>
        input.TakeFile().DisposeOnFailure(file => new ParquetInput(file, input.Context));

    public string? Metadata(string key) => Call(() => _reader.CustomMetadata.GetValueOrDefault(key));

    /// <summary>Whether a column holds numbers or booleans. Refuses one that holds lists or records.</summary>
    public bool IsNumeric(int column) =>
        Type.GetTypeCode(FieldAt(column).ClrType) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal);

    /// <summary>A null becomes NaN.</summary>
    public void ReadNumbers(int rowGroup, int column, Memory<double> target) =>
        Read(rowGroup, column, (raw, levels) => ParquetValues.TryNumbers(raw, levels, target.Span));

    /// <summary>Text, dates and identifiers, each as the code that intern gives it.</summary>
    public void ReadCodes(int rowGroup, int column, Memory<int> target, Func<string, int> intern) =>
        Read(rowGroup, column, (raw, levels) => ParquetValues.TryCodes(raw, levels, target.Span, intern));

    public void Dispose()
    {
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _file.Dispose();
    }

    /// <summary>The columns that pandas names as its index. One that only counts the rows is not stored.</summary>
    private static HashSet<string> IndexNames(string pandasMetadata)
    {
        using JsonDocument document = JsonDocument.Parse(pandasMetadata);
        if (!document.RootElement.TryGetProperty("index_columns", out JsonElement columns))
            return [];
        return columns.EnumerateArray()
            .Where(column => column.ValueKind == JsonValueKind.String)
            .Select(column => column.GetString()!)
            .ToHashSet();
    }

    /// <summary>
    /// A file starts with the signature, and ends with its footer, that one's length and the signature.
    /// </summary>
    private void CheckFooter()
    {
        Span<byte> tail = stackalloc byte[sizeof(uint) + Signatures.Parquet.Length];
        _file.Read(Math.Max(0, _file.Length - tail.Length), tail);
        long roomForFooter = _file.Length - Signatures.Parquet.Length - tail.Length;
        if (!tail.EndsWith(Signatures.Parquet) || BitConverter.ToUInt32(tail) > roomForFooter)
            throw _context.Fault("the Parquet file is truncated: its footer is missing");
    }

    private ParquetReader OpenReader()
    {
        ParquetOptions options = new() { TreatByteArrayAsString = true };
        Task<ParquetReader> opening =
            ParquetReader.CreateAsync(_file.Stream, options, leaveStreamOpen: true, _context.Cancellation);
        return opening.GetAwaiter().GetResult();
    }

    /// <summary>Arrays are made by these counts, so the file's size has to vouch for them.</summary>
    private void CheckCounts()
    {
        double totalRows = RowGroupRows.Sum(rows => (double)rows);
        if (RowGroupRows.Any(rows => rows < 0) || totalRows != _reader.Metadata!.NumRows)
            throw _context.Fault("the Parquet file is damaged: its counts of rows disagree");
        bool exceedsAnArray = RowGroupRows.Any(rows => rows > Array.MaxLength / 2);
        if (exceedsAnArray || totalRows * _fields.Count > Limits.ExpandedBytes(_file.Length))
        {
            throw _context.Fault(
                "it declares more values than the limit for its size; the file is damaged or truncated");
        }
    }

    private void DropIndex()
    {
        bool? hasIndex = _context.Options.IndexColumn;
        if (hasIndex == false)
            return;
        HashSet<string> index = Metadata("pandas") is { } pandas ? Call(() => IndexNames(pandas)) : [];
        if (hasIndex == true && index.Count == 0 && _fields.Count > 0)
            index.Add(_fields[0].Name);
        int dropped = _fields.RemoveAll(field => index.Contains(field.Name));
        if (dropped > 0 && hasIndex is null)
        {
            string names = string.Join(", ", index).Quoted();
            _context.Note($"left out the index that pandas wrote ({names}); --index-column no keeps it");
        }
    }

    private DataField FieldAt(int column) =>
        _fields[column] is DataField { IsArray: false } flat ? flat : throw Unsupported(column);

    private InvalidInputException Unsupported(int column) => _context.Fault(
        $"the column {_fields[column].Name.Quoted()} holds neither numbers nor text; "
        + "leave it out, or spread it over plain columns");

    private void Read(int rowGroup, int column, ColumnConverter convert)
    {
        bool converted = Call(() => TryRead(rowGroup, FieldAt(column), convert));
        if (!converted)
            throw Unsupported(column);
    }

    private bool TryRead(int rowGroup, DataField field, ColumnConverter convert)
    {
        using ParquetRowGroupReader rows = _reader.OpenRowGroupReader(rowGroup);
        if (rows.GetMetadata(field)?.MetaData?.NumValues != RowGroupRows[rowGroup])
            throw _context.Fault($"the Parquet file is damaged: the column {field.Name.Quoted()} has the wrong length");
        if (RowGroupRows[rowGroup] == 0)
            return true;
        Task<RawColumnData> reading = rows.ReadRawColumnDataBaseAsync(field, _context.Cancellation).AsTask();
        using RawColumnData raw = reading.GetAwaiter().GetResult();
        return convert(raw, field.MaxDefinitionLevel > 0 ? raw.DefinitionLevels : []);
    }

    private T Call<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is not (PlumbException or OperationCanceledException))
        {
            throw _context.Fault(
                $"the Parquet file is damaged, or uses a feature that Plumb cannot read: {exception.Message.Quoted()}",
                exception);
        }
    }
}

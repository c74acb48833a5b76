using ParquetSharp;
using ParquetSharp.IO;

namespace Plumb.Formats;

/// <summary>
/// A Parquet file, read one column of one row group at a time. Whatever ParquetSharp throws becomes a message about
/// the file.
/// </summary>
/// <remarks>
/// Arrow calls back into the stream when its last reader goes. Left to a finalizer, that call would find the callback
/// collected and end the process, so every reader is disposed, and the stream's wrapper last.
/// </remarks>
internal sealed class ParquetInput : IDisposable
{
    public const string DamagedOrUnknown = "the Parquet file is damaged, or uses a feature that Plumb cannot read";

    /// <summary>
    /// Without a buffer, Arrow takes in one column of a row group at once. With one it takes a page at a time, but
    /// fills as much memory as the page declares, up to 2 GiB if it is damaged. So only a large file gets one.
    /// </summary>
    private const long BufferedFileBytes = 256 << 20;

    private const int BufferBytes = 1 << 16;

    private const int LongestCause = 200;

    private readonly FileStore _file;
    private readonly ManagedRandomAccessFile _wrapper;
    private readonly ParquetFileReader _reader;
    private readonly Dictionary<string, string> _metadata;

    private ParquetInput(FileStore file, ReadContext context)
    {
        _file = file;
        Context = context;
        _metadata = ParquetFooter.Read(file, context);
        if (ArrowLibrary.Obstacle is { } obstacle)
            throw context.Fault(obstacle);
        _wrapper = new ManagedRandomAccessFile(file.Stream, leaveOpen: true);
        try
        {
            _reader = Call(OpenReader);
            Fields = Call(() => ParquetField.AllOf(_reader.FileMetaData.Schema));
            RowGroupRows = Call(CountRows);
            CheckCounts();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ReadContext Context { get; }

    public IReadOnlyList<ParquetField> Fields { get; }

    /// <summary>The count of rows in each row group.</summary>
    public long[] RowGroupRows { get; }

    public long Rows => RowGroupRows.Sum();

    /// <summary>The program that wrote it, in its own words.</summary>
    public string Writer => Call(() => _reader.FileMetaData.CreatedBy);

    public static ParquetInput Open(InputFile input) =>
        input.TakeFile().DisposeOnFailure(file => new ParquetInput(file, input.Context));

    public string? Metadata(string key) => _metadata.GetValueOrDefault(key);

    /// <summary>The row groups that have rows. Each is valid until the next step.</summary>
    public IEnumerable<ParquetRowGroup> RowGroups()
    {
        long top = 0;
        foreach ((int index, long rows) in RowGroupRows.Index())
        {
            if (rows == 0)
                continue;
            using RowGroupReader reader = Call(() => _reader.RowGroup(index));
            yield return new ParquetRowGroup(this, reader, top, rows);
            top += rows;
        }
    }

    /// <summary>A few bytes can declare any count of values, so the file's size has to vouch for them.</summary>
    public bool VouchesFor(double values) => values <= Limits.ExpandedBytes(_file.Length);

    public void CheckExpansion(double values)
    {
        if (!VouchesFor(values))
        {
            throw Context.Fault(
                "it declares more values than the limit for its size; the file is damaged or truncated");
        }
    }

    /// <summary>Runs a step of the library's. Explain words a failure, given Arrow's account of it.</summary>
    public T Call<T>(Func<T> step, Func<string, string>? explain = null)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is not (PlumbException or OperationCanceledException))
        {
            string cause = CauseOf(exception);
            throw Context.Fault(explain?.Invoke(cause) ?? $"{DamagedOrUnknown}: {cause}", exception);
        }
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _wrapper.Dispose();
        _file.Dispose();
    }

    /// <summary>Arrow's own words, without the name of its exception, fit for a one-line message.</summary>
    private static string CauseOf(Exception exception)
    {
        string cause = exception.Message;
        if (exception is ParquetException && cause.Split("(message: '", 2) is [_, string inner])
            cause = inner.EndsWith("')", StringComparison.Ordinal) ? inner[..^2] : inner;
        return string.Concat(cause.Take(LongestCause).Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim();
    }

    private ParquetFileReader OpenReader()
    {
        using ReaderProperties properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        properties.BufferSize = BufferBytes;
        if (_file.Length >= BufferedFileBytes)
            properties.EnableBufferedStream();
        return new ParquetFileReader(_wrapper, properties);
    }

    private long[] CountRows()
    {
        long[] rows = new long[_reader.FileMetaData.NumRowGroups];
        for (int index = 0; index < rows.Length; index++)
        {
            using RowGroupReader rowGroup = _reader.RowGroup(index);
            rows[index] = rowGroup.MetaData.NumRows;
        }

        return rows;
    }

    private void CheckCounts()
    {
        double totalRows = RowGroupRows.Sum(rows => (double)rows);
        if (RowGroupRows.Any(rows => rows < 0) || totalRows != _reader.FileMetaData.NumRows)
            throw Context.Fault("the Parquet file is damaged: its counts of rows disagree");
        CheckExpansion(totalRows * Math.Max(1, Fields.Count));
    }
}

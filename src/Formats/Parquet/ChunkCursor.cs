using ParquetSharp;

namespace Plumb.Formats;

/// <summary>One leaf of one row group. An entry is a value, a null, or a list without elements.</summary>
internal sealed record ColumnChunk(
    ParquetRowGroup RowGroup, ParquetField Field, ParquetLeaf Leaf, ColumnReader Reader, long Entries);

/// <summary>Turns values as they are stored into as many of another type.</summary>
internal delegate void BatchConverter<TStored, T>(ReadOnlySpan<TStored> stored, Span<T> converted);

/// <summary>Reads a chunk's entries a batch at a time. It owns the chunk's reader.</summary>
internal abstract class ChunkCursor<T>(ColumnChunk chunk, T missing) : IDisposable
{
    /// <summary>So many entries stay in the cache from their decoding to their use.</summary>
    private const int BatchEntries = 4096;

    /// <summary>Arrow answers for a page without entries as it does at the end, and goes on if asked again.</summary>
    private const int MostEmptyPages = 100;

    private readonly T[] _values = new T[BatchSizeOf(chunk)];
    private readonly short[] _definitions = new short[chunk.Leaf.ValueLevel > 0 ? BatchSizeOf(chunk) : 0];
    private readonly short[] _repetitions = new short[chunk.Leaf.ListDepth > 0 ? BatchSizeOf(chunk) : 0];
    private int _count;

    public ParquetLeaf Leaf => chunk.Leaf;

    /// <summary>The count of entries before this batch.</summary>
    public long First { get; private set; }

    /// <summary>One for each entry of the batch, with the missing value where it has none.</summary>
    public ReadOnlySpan<T> Values => _values.AsSpan(0, _count);

    /// <summary>Whether an entry is a list's element, or a plain value, be it null.</summary>
    public bool IsElement(int entry) => _definitions.Length == 0 || _definitions[entry] >= Leaf.ElementLevel;

    public bool StartsRow(int entry) => _repetitions.Length == 0 || _repetitions[entry] == 0;

    /// <summary>Moves to the next batch; false once the chunk has given just the entries that it declares.</summary>
    public bool Next()
    {
        chunk.RowGroup.File.Context.Cancellation.ThrowIfCancellationRequested();
        First += _count;
        _count = chunk.RowGroup.Call(chunk.Field, Leaf, ReadBatch);
        bool isWrong = _count == 0 ? First != chunk.Entries : First + _count > chunk.Entries;
        if (isWrong)
            throw chunk.RowGroup.WrongLength(chunk.Field);
        return _count > 0;
    }

    public void Dispose() => chunk.Reader.Dispose();

    protected static int BatchSizeOf(ColumnChunk chunk) => (int)Math.Min(BatchEntries, chunk.Entries);

    /// <summary>Reads the next entries. Those that have a value come packed at the start.</summary>
    protected abstract (int Entries, int Values) ReadPacked(
        Span<short> definitions, Span<short> repetitions, Span<T> values);

    private int ReadBatch()
    {
        int tries = First < chunk.Entries ? MostEmptyPages : 1;
        for (; tries > 0; tries--)
        {
            (int entries, int values) = ReadPacked(_definitions, _repetitions, _values);
            if (entries == 0)
                continue;
            Spread(entries, values);
            return entries;
        }

        return 0;
    }

    /// <summary>Moves each value to its entry, the last first, so that none is overwritten before it moves.</summary>
    private void Spread(int entries, int values)
    {
        short valueLevel = Leaf.ValueLevel;
        int defined = valueLevel == 0 ? entries : _definitions.AsSpan(0, entries).Count(valueLevel);
        if (defined != values)
            throw new InvalidDataException("a page has fewer values than it declares");
        for (int entry = entries - 1; entry >= values; entry--)
            _values[entry] = _definitions[entry] == valueLevel ? _values[--values] : missing;
    }
}

internal sealed class ChunkCursor<TStored, T>(ColumnChunk chunk, T missing, BatchConverter<TStored, T> convert)
    : ChunkCursor<T>(chunk, missing)
    where TStored : unmanaged
{
    private readonly ColumnReader<TStored> _reader = (ColumnReader<TStored>)chunk.Reader;
    private readonly TStored[] _stored = new TStored[BatchSizeOf(chunk)];

    protected override (int Entries, int Values) ReadPacked(
        Span<short> definitions, Span<short> repetitions, Span<T> values)
    {
        long entries = _reader.ReadBatch(_stored.Length, definitions, repetitions, _stored, out long count);
        convert(_stored.AsSpan(0, (int)count), values);
        return ((int)entries, (int)count);
    }
}

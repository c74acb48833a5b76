using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>Reads a numeric leaf row by row. A null list has no elements, and a plain value is one.</summary>
internal sealed class ListCursor(ParquetRowGroup rowGroup, ParquetField field, ParquetLeaf leaf) : IDisposable
{
    private readonly ChunkCursor<double> _entries = rowGroup.Numbers(field, leaf);
    private readonly List<double> _elements = [];
    private int _entry;

    /// <summary>The next row's elements, which are valid until the next call.</summary>
    public ReadOnlySpan<double> NextRow()
    {
        if (!HasEntry() || !_entries.StartsRow(_entry))
            throw rowGroup.WrongLength(field);
        _elements.Clear();
        do
        {
            if (_entries.IsElement(_entry))
                _elements.Add(_entries.Values[_entry]);
            if (_elements.Count > Limits.TableColumns)
                throw VectorCursor.TooLong(rowGroup, field);
            _entry++;
        }
        while (HasEntry() && !_entries.StartsRow(_entry));
        return CollectionsMarshal.AsSpan(_elements);
    }

    /// <summary>Refuses a chunk that goes on after its last row.</summary>
    public void CheckEnd()
    {
        if (HasEntry())
            throw rowGroup.WrongLength(field);
    }

    public void Dispose() => _entries.Dispose();

    private bool HasEntry()
    {
        if (_entry < _entries.Values.Length)
            return true;
        _entry = 0;
        return _entries.Next();
    }
}

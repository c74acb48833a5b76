using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>
/// One thread's codes for the cells of a text column. A cell is copied and decoded only the first time that the thread
/// meets its bytes.
/// </summary>
internal sealed class TextCoder(ColumnBuilder column, TextInput text)
{
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> _known =
        new Dictionary<byte[], int>(new BytesComparer()).GetAlternateLookup<ReadOnlySpan<byte>>();

    /// <summary>The column's code for each of this thread's.</summary>
    private readonly List<int> _columnCodes = [];

    private readonly List<(byte[] Bytes, bool Quoted)> _new = [];
    private readonly List<int> _codes = [];

    public void Add(ReadOnlySpan<byte> cell, bool quoted)
    {
        if (!_known.TryGetValue(cell, out int code))
        {
            byte[] bytes = cell.ToArray();
            code = _known.Dictionary.Count;
            _known.Dictionary.Add(bytes, code);
            _new.Add((bytes, quoted));
        }

        _codes.Add(code);
    }

    public void Deliver()
    {
        foreach ((byte[] bytes, bool quoted) in _new)
            _columnCodes.Add(column.Intern(Labels.Clean(text.DecodeLabel(bytes), quoted)));
        Span<int> codes = CollectionsMarshal.AsSpan(_codes);
        foreach (ref int code in codes)
            code = _columnCodes[code];
        column.Append<int>(codes);
        _new.Clear();
        _codes.Clear();
    }

    private sealed class BytesComparer
        : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();

        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            HashCode hash = default;
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }
    }
}

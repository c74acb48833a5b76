using System.Runtime.CompilerServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>Sparse entries on their way to a <see cref="TripletStore"/>. Each is a word with its row and column, then one word a double.</summary>
internal sealed class TripletBatch(Field field)
{
    private readonly int _stride = StrideOf(field);
    private long[] _words = new long[96];
    private int _length;

    public ReadOnlySpan<long> Words => _words.AsSpan(0, _length);

    public int Count => _length / _stride;

    public static int StrideOf(Field field) => 1 + (int)field;

    /// <summary>How far to shift the first word right to have the row or the column in its low half.</summary>
    public static int ShiftOf(Axis axis) => axis == Axis.Rows ? 32 : 0;

    /// <summary>The imaginary part is ignored in a real batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double real, double imaginary = 0)
    {
        if (_length + 3 > _words.Length)
            Array.Resize(ref _words, 2 * _words.Length);
        Span<long> entry = _words.AsSpan(_length, 3);
        entry[0] = ((long)row << 32) | (uint)column;
        entry[1] = BitConverter.DoubleToInt64Bits(real);
        entry[2] = BitConverter.DoubleToInt64Bits(imaginary);
        _length += _stride;
    }

    /// <summary>Moves every entry down, for a reader that learns late where its rows start.</summary>
    public void OffsetRows(int rows)
    {
        for (int i = 0; i < _length; i += _stride)
            _words[i] += (long)rows << 32;
    }

    public void Clear() => _length = 0;
}

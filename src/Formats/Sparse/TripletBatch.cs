using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Sparse entries on their way to a <see cref="TripletStore"/>. Each is a 64-bit word with its row in the high half and
/// its column in the low half, and then one word for each part of its value.
/// </summary>
internal sealed class TripletBatch(Field field)
{
    private const int ComplexStride = 3;

    private readonly int _stride = StrideOf(field);
    private long[] _words = new long[32 * ComplexStride];
    private int _length;

    public ReadOnlySpan<long> Words => _words.AsSpan(0, _length);

    public int Count => _length / _stride;

    /// <summary>The words that one entry takes.</summary>
    public static int StrideOf(Field field) => 1 + (int)field;

    /// <summary>The imaginary part is ignored in a real batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double real, double imaginary = 0)
    {
        // Writing a complex entry in either field saves a branch. A real one's surplus word is overwritten by the next.
        if (_length + ComplexStride > _words.Length)
            Array.Resize(ref _words, 2 * _words.Length);
        Span<long> entry = _words.AsSpan(_length, ComplexStride);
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

using System.Globalization;

namespace Plumb.Formats;

/// <summary>UTF-8 text on its way to a stream. A number gets the fewest digits that read back the same.</summary>
internal sealed class TextBuffer
{
    /// <summary>A double takes at most 24 bytes, and a long 20.</summary>
    private const int LongestNumber = 32;

    private byte[] _bytes = new byte[1024];
    private int _length;

    public void Add(char letter)
    {
        Room()[0] = (byte)letter;
        _length++;
    }

    public void Add(long value)
    {
        value.TryFormat(Room(), out int written, default, CultureInfo.InvariantCulture);
        _length += written;
    }

    public void Add(double value)
    {
        Span<byte> room = Room();
        value.TryFormat(room, out int written, default, CultureInfo.InvariantCulture);
        room[..written].Replace((byte)'E', (byte)'e');
        _length += written;
    }

    /// <summary>As Python writes it: 1.5-2j.</summary>
    public void AddComplex(double real, double imaginary)
    {
        Add(real);
        Add(double.IsNegative(imaginary) ? '-' : '+');
        Add(Math.Abs(imaginary));
        Add('j');
    }

    public void MoveTo(Stream stream)
    {
        stream.Write(_bytes, 0, _length);
        _length = 0;
    }

    private Span<byte> Room()
    {
        if (_length + LongestNumber > _bytes.Length)
            Array.Resize(ref _bytes, 2 * _bytes.Length);
        return _bytes.AsSpan(_length);
    }
}

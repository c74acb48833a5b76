using System.Runtime.InteropServices;

namespace Plumb.Formats;

/// <summary>Copies values out of Arrow's memory. Each copy is valid until the next.</summary>
internal sealed class NativeBytes
{
    private byte[] _buffer = [];

    public ReadOnlySpan<byte> At(IntPtr pointer, int length)
    {
        if (length == 0)
            return [];
        if (length > _buffer.Length)
            _buffer = new byte[length];
        Marshal.Copy(pointer, _buffer, 0, length);
        return _buffer.AsSpan(0, length);
    }
}

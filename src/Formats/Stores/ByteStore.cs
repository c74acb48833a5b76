using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Bytes that grow as they are written, in memory or in a file. One thread writes at a time; any number read.
/// </summary>
internal abstract class ByteStore : IDisposable
{
    public long Length { get; protected set; }

    public void Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged => Write(Length, MemoryMarshal.AsBytes(values));

    public abstract void Write(long offset, ReadOnlySpan<byte> bytes);

    public abstract void Read(long offset, Span<byte> bytes);

    /// <summary>Says that nothing before an offset will be read again.</summary>
    public virtual void Release(long offset)
    {
    }

    /// <summary>Everything as one run of memory, which the caller disposes. The store is then of no use.</summary>
    public abstract Storage Take();

    public abstract void Dispose();
}

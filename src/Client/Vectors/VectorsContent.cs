using System.Net;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Client.Vectors;

/// <summary>Vectors that lie one after another in memory, sent as the columns of an .npy file.</summary>
internal sealed class VectorsContent<T>(ReadOnlyMemory<T> vectors, MatrixShape shape) : HttpContent
    where T : unmanaged
{
    /// <summary>Memory of numbers cannot be seen as memory of bytes, so this many at a time are copied.</summary>
    private const int NumbersAtOnce = 4096;

    private readonly byte[] _header = NpyHeader.Of(shape, Axis.Columns).ToBytes();

    protected override async Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken)
    {
        await stream.WriteAsync(_header, cancellationToken).ConfigureAwait(false);
        byte[] buffer = new byte[Math.Min(vectors.Length, NumbersAtOnce) * Unsafe.SizeOf<T>()];
        ReadOnlyMemory<T> rest = vectors;
        while (!rest.IsEmpty)
        {
            int count = Math.Min(rest.Length, NumbersAtOnce);
            MemoryMarshal.AsBytes(rest.Span[..count]).CopyTo(buffer);
            Memory<byte> bytes = buffer.AsMemory(0, count * Unsafe.SizeOf<T>());
            await stream.WriteAsync(bytes, cancellationToken).ConfigureAwait(false);
            rest = rest[count..];
        }
    }

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override bool TryComputeLength(out long length)
    {
        length = _header.Length + ((long)vectors.Length * Unsafe.SizeOf<T>());
        return true;
    }
}

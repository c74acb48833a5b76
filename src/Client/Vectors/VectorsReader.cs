using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Formats;

namespace Plumb.Client.Vectors;

/// <summary>Reads the columns of an .npy file, as it arrives, into memory where they lie one after another.</summary>
internal static class VectorsReader
{
    /// <summary>Version 1 of .npy starts with six magic bytes, two of version and two of the header's length.</summary>
    private const int PrefixBytes = 10;

    private const int NumbersAtOnce = 4096;

    public static async Task ReadAsync<T>(Stream body, MatrixShape shape, Memory<T> result, CancellationToken stop)
        where T : unmanaged
    {
        NpyHeader header = await ReadHeaderAsync(body, stop).ConfigureAwait(false);
        if (header.Type != NpyType.Native(shape.Field) || header.Count != result.Length)
            throw new InvalidInputException("the result has another size or type, so the matrix has been replaced");

        bool isByRows = header.Major == Axis.Rows && shape.Columns > 1;
        byte[] buffer = new byte[Math.Min(result.Length, NumbersAtOnce) * Unsafe.SizeOf<T>()];
        int done = 0;
        while (done < result.Length)
        {
            int count = Math.Min(result.Length - done, NumbersAtOnce);
            Memory<byte> bytes = buffer.AsMemory(0, count * Unsafe.SizeOf<T>());
            await body.ReadExactlyAsync(bytes, stop).ConfigureAwait(false);
            ReadOnlySpan<T> numbers = MemoryMarshal.Cast<byte, T>(bytes.Span);
            if (isByRows)
                PlaceByRows(numbers, done, shape, result.Span);
            else
                numbers.CopyTo(result.Span[done..]);
            done += count;
        }
    }

    private static async Task<NpyHeader> ReadHeaderAsync(Stream body, CancellationToken stop)
    {
        byte[] bytes = new byte[PrefixBytes];
        await body.ReadExactlyAsync(bytes, stop).ConfigureAwait(false);
        int length = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(^sizeof(ushort)));
        Array.Resize(ref bytes, PrefixBytes + length);
        await body.ReadExactlyAsync(bytes.AsMemory(PrefixBytes), stop).ConfigureAwait(false);
        return NpyHeader.Read(new MemoryStream(bytes), totalBytes: long.MaxValue, ReadContext.Named("the result"));
    }

    /// <summary>Places entries that come row after row, of which <paramref name="before"/> came earlier.</summary>
    private static void PlaceByRows<T>(ReadOnlySpan<T> numbers, int before, MatrixShape shape, Span<T> result)
    {
        int rows = (int)shape.Rows;
        int columns = (int)shape.Columns;
        for (int i = 0; i < numbers.Length; i++)
        {
            (int row, int column) = Math.DivRem(before + i, columns);
            result[(column * rows) + row] = numbers[i];
        }
    }
}

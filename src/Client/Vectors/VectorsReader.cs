using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;

namespace Plumb.Client.Vectors;

/// <summary>Reads the columns of an .npy file, as it arrives, into memory where they lie one after another.</summary>
internal static class VectorsReader
{
    /// <summary>Version 1 of .npy starts with six magic bytes, two of version and two of the header's length.</summary>
    private const int PrefixBytes = 10;

    private const int NumbersAtOnce = 4096;
    private const string Label = "the result";

    public static async Task ReadAsync<T>(Stream body, MatrixShape shape, Memory<T> result, CancellationToken stop)
        where T : unmanaged
    {
        NpyHeader header = await ReadHeaderAsync(body, stop).ConfigureAwait(false);
        if (header.Type != NpyType.Native(shape.Field) || header.Count != result.Length)
            throw new InvalidInputException("the result has another size or type, so the matrix has been replaced");
        await ReadNumbersAsync(body, header.Major, shape, result, stop).ConfigureAwait(false);
    }

    /// <summary>Reads a file of any size into an array of its own. Real numbers may be read as complex ones.</summary>
    public static async Task<T[]> ReadAllAsync<T>(Stream body, CancellationToken stop)
        where T : unmanaged
    {
        Field wanted = LinearMap.FieldOf<T>();
        NpyHeader header = await ReadHeaderAsync(body, stop).ConfigureAwait(false);
        MatrixShape shape = header.ToShape(ReadContext.Named(Label));
        if (shape.Field == Field.Complex && wanted == Field.Real)
            throw new InvalidInputException($"{Label} is complex, so read it as Complex");
        if (header.Count > Array.MaxLength)
            throw new InvalidInputException($"{Label} has {header.Count} numbers, too many for an array; save it");
        if (shape.Field == wanted)
            return await ReadArrayAsync<T>(body, header.Major, shape, stop).ConfigureAwait(false);

        double[] real = await ReadArrayAsync<double>(body, header.Major, shape, stop).ConfigureAwait(false);
        return (T[])(object)Array.ConvertAll(real, number => new Complex(number, 0));
    }

    private static async Task<T[]> ReadArrayAsync<T>(Stream body, Axis major, MatrixShape shape, CancellationToken stop)
        where T : unmanaged
    {
        T[] numbers = new T[shape.Entries];
        await ReadNumbersAsync<T>(body, major, shape, numbers, stop).ConfigureAwait(false);
        return numbers;
    }

    private static async Task ReadNumbersAsync<T>(
        Stream body, Axis major, MatrixShape shape, Memory<T> result, CancellationToken stop)
        where T : unmanaged
    {
        bool isByRows = major == Axis.Rows && shape.Columns > 1;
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
        return NpyHeader.Read(new MemoryStream(bytes), totalBytes: long.MaxValue, ReadContext.Named(Label));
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

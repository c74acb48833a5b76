using System.Buffers.Binary;
using System.Numerics;
using ParquetSharp;

namespace Plumb.Formats;

/// <summary>Reads any of Parquet's numeric types as doubles.</summary>
internal static class ParquetNumbers
{
    public static ChunkCursor<double> CursorOf(ColumnChunk chunk) => (chunk.Leaf.Kind, chunk.Reader.Type) switch
    {
        (LeafKind.Number, PhysicalType.Double) => InBatches<double>(chunk, (stored, target) => stored.CopyTo(target)),
        (LeafKind.Number, PhysicalType.Float) => InBatches<float>(chunk, Widen),
        (LeafKind.Number or LeafKind.TimeOfDay, PhysicalType.Int32) => InBatches<int>(chunk, Widen),
        (LeafKind.Number or LeafKind.TimeOfDay, PhysicalType.Int64) => InBatches<long>(chunk, Widen),
        (LeafKind.Number, PhysicalType.Boolean) => OneByOne<bool>(chunk, truth => truth ? 1 : 0),
        (LeafKind.Unsigned, PhysicalType.Int32) => OneByOne<int>(chunk, bits => (uint)bits),
        (LeafKind.Unsigned, PhysicalType.Int64) => OneByOne<long>(chunk, bits => (ulong)bits),
        (LeafKind.Half, _) => Halves(chunk),
        _ => Decimals(chunk),
    };

    private static ChunkCursor<double> Halves(ColumnChunk chunk)
    {
        NativeBytes bytes = new();
        return OneByOne<FixedLenByteArray>(
            chunk, stored => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes.At(stored.Pointer, chunk.Leaf.Bytes)));
    }

    private static ChunkCursor<double> Decimals(ColumnChunk chunk)
    {
        NativeBytes bytes = new();
        int scale = chunk.Leaf.Scale;
        return chunk.Reader.Type switch
        {
            PhysicalType.Int32 => OneByOne<int>(chunk, digits => ScaledInteger.ToDouble(digits, scale)),
            PhysicalType.Int64 => OneByOne<long>(chunk, digits => ScaledInteger.ToDouble(digits, scale)),
            PhysicalType.ByteArray => OneByOne<ByteArray>(chunk, digits => Convert(digits.Pointer, digits.Length)),
            _ => OneByOne<FixedLenByteArray>(chunk, digits => Convert(digits.Pointer, chunk.Leaf.Bytes)),
        };

        double Convert(IntPtr digits, int length) => ScaledInteger.ToDouble(bytes.At(digits, length), scale);
    }

    private static ChunkCursor<TStored, double> InBatches<TStored>(
        ColumnChunk chunk, BatchConverter<TStored, double> convert)
        where TStored : unmanaged => new(chunk, double.NaN, convert);

    private static ChunkCursor<TStored, double> OneByOne<TStored>(ColumnChunk chunk, Func<TStored, double> convert)
        where TStored : unmanaged => InBatches<TStored>(chunk, (stored, target) =>
        {
            for (int i = 0; i < stored.Length; i++)
                target[i] = convert(stored[i]);
        });

    private static void Widen<TStored>(ReadOnlySpan<TStored> stored, Span<double> target)
        where TStored : INumberBase<TStored>
    {
        for (int i = 0; i < stored.Length; i++)
            target[i] = double.CreateTruncating(stored[i]);
    }
}

using System.Text.Unicode;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace Plumb.Formats;

/// <summary>Reads text, identifiers, dates and times as the codes of levels. Each value is spelled once.</summary>
internal static class ParquetLabels
{
    private const int Missing = CategoricalColumn.Missing;

    private delegate string Speller(ReadOnlySpan<byte> bytes);

    public static ChunkCursor<int> CursorOf(ColumnChunk chunk, Func<string, int> intern)
    {
        int scale = chunk.Leaf.Scale;
        return (chunk.Leaf.Kind, chunk.Reader.Type) switch
        {
            (LeafKind.Text, PhysicalType.ByteArray) =>
                OfBytes<ByteArray>(chunk, text => (text.Pointer, text.Length), SpellText, intern),
            (LeafKind.Text, _) => OfFixedBytes(chunk, SpellText, intern),
            (LeafKind.Uuid, _) => OfFixedBytes(chunk, id => new Guid(id, bigEndian: true).ToString(), intern),
            (LeafKind.Date, _) => OfValues<int>(chunk, days => ParquetTimes.Date(days), intern),
            (_, PhysicalType.Int96) => OfValues<Int96>(chunk, ParquetTimes.Timestamp, intern),
            _ => OfValues<long>(chunk, units => ParquetTimes.Timestamp(units, scale), intern),
        };
    }

    /// <summary>Bytes that are not UTF-8 are spelled in hexadecimal, since decoding would make them alike.</summary>
    private static string SpellText(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Labels.Clean(Encoding.UTF8.GetString(bytes)) : $"0x{Convert.ToHexString(bytes)}";

    private static ChunkCursor<TStored, int> OfValues<TStored>(
        ColumnChunk chunk, Func<TStored, string> spell, Func<string, int> intern)
        where TStored : unmanaged
    {
        Dictionary<TStored, int> known = [];
        return new(chunk, Missing, (stored, codes) =>
        {
            for (int i = 0; i < stored.Length; i++)
            {
                if (!known.TryGetValue(stored[i], out codes[i]))
                    known[stored[i]] = codes[i] = intern(spell(stored[i]));
            }
        });
    }

    private static ChunkCursor<FixedLenByteArray, int> OfFixedBytes(
        ColumnChunk chunk, Speller spell, Func<string, int> intern) =>
        OfBytes<FixedLenByteArray>(chunk, stored => (stored.Pointer, chunk.Leaf.Bytes), spell, intern);

    private static ChunkCursor<TStored, int> OfBytes<TStored>(
        ColumnChunk chunk, Func<TStored, (IntPtr, int)> locate, Speller spell, Func<string, int> intern)
        where TStored : unmanaged
    {
        NativeBytes native = new();

        // A dictionary's values come as pointers into it. A pointer tells its value only within one batch.
        Dictionary<(IntPtr, int), int> known = [];
        return new(chunk, Missing, (stored, codes) =>
        {
            known.Clear();
            for (int i = 0; i < stored.Length; i++)
            {
                (IntPtr pointer, int length) = locate(stored[i]);
                if (!known.TryGetValue((pointer, length), out codes[i]))
                    known[(pointer, length)] = codes[i] = intern(spell(native.At(pointer, length)));
            }
        });
    }
}

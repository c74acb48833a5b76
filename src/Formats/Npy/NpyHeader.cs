using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>
/// The start of an .npy file. A prefix holds the signature, two bytes of version and the length of a text. The text is
/// a Python dictionary that gives the type, the order and the shape.
/// </summary>
internal sealed record NpyHeader(NpyType Type, bool FortranOrder, long[] Dimensions)
{
    private const int VersionOffset = 6;
    private const int LengthOffset = 8;

    /// <summary>Version 1 gives the text's length in two bytes, and later versions in four.</summary>
    private const int ShortPrefixBytes = LengthOffset + sizeof(ushort);

    private const int LongPrefixBytes = LengthOffset + sizeof(uint);

    /// <summary>Far more than any array of plain numbers needs.</summary>
    private const int LongestText = 1 << 20;

    private const int CacheLineBytes = 64;
    private const int ShownDimensions = 4;
    private const string Damaged = "the .npy header is damaged";

    /// <summary>Where the data starts, in a header that was read.</summary>
    public int DataOffset { get; private init; }

    /// <summary>The count of numbers. It stops at the largest long, which no file holds.</summary>
    public long Count => Dimensions.Aggregate(1L, SaturatingProduct);

    public Axis Major => FortranOrder ? Axis.Columns : Axis.Rows;

    public static NpyHeader Of(MatrixShape shape, Axis major) => shape.IsFlat
        ? new(NpyType.Native(shape.Field), FortranOrder: false, [shape.Rows])
        : new(NpyType.Native(shape.Field), FortranOrder: major == Axis.Columns, [shape.Rows, shape.Columns]);

    /// <summary>Reads the header, and checks that the data it declares fits in what is left of the total.</summary>
    public static NpyHeader Read(Stream stream, long totalBytes, ReadContext context)
    {
        (int prefixBytes, int textBytes) = ReadPrefix(stream, context);
        byte[] text = new byte[textBytes];
        stream.ReadExactly(text);
        NpyHeader header = Parse(Encoding.UTF8.GetString(text), context) with { DataOffset = prefixBytes + textBytes };

        long dataBytes = totalBytes - header.DataOffset;
        if (header.Count > dataBytes / header.Type.Bytes)
        {
            string size = string.Join(" x ", header.Dimensions.Take(ShownDimensions));
            throw context.Fault(
                $"the file is truncated: its header declares {size} numbers of {header.Type.Bytes} bytes, "
                + $"but {dataBytes} bytes follow");
        }

        return header;
    }

    public MatrixShape ToShape(ReadContext context)
    {
        if (!Type.IsNumeric)
            throw NotNumeric(Type.ToString(), context);
        if (Dimensions.Length > 2)
            throw context.Fault($"the array has {Dimensions.Length} dimensions, but a matrix has two and a vector one");
        if (Count == 0)
            throw context.Fault("the array is empty");
        return Dimensions is [long rows, long columns]
            ? MatrixShape.Dense(rows, columns, Type.Field)
            : MatrixShape.Dense(Count, 1, Type.Field, flat: true);
    }

    /// <summary>Version 1, padded so that the data starts on a cache line.</summary>
    public byte[] ToBytes()
    {
        string shape = Dimensions switch
        {
            [long only] => $"{only},",
            [long rows, long columns] => $"{rows}, {columns}",
            _ => "",
        };
        string order = FortranOrder ? "True" : "False";
        string dictionary = $"{{'descr': '{Type}', 'fortran_order': {order}, 'shape': ({shape}), }}";
        int unpadded = ShortPrefixBytes + dictionary.Length + 1;
        int padding = (CacheLineBytes - (unpadded % CacheLineBytes)) % CacheLineBytes;
        byte[] text = Encoding.ASCII.GetBytes(dictionary + new string(' ', padding) + "\n");
        return [.. Signatures.Npy, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. text];
    }

    private static (int PrefixBytes, int TextBytes) ReadPrefix(Stream stream, ReadContext context)
    {
        Span<byte> prefix = stackalloc byte[LongPrefixBytes];
        prefix.Clear();
        stream.ReadExactly(prefix[..LengthOffset]);
        byte version = prefix[VersionOffset];
        if (!prefix.StartsWith(Signatures.Npy) || version is < 1 or > 3)
            throw context.Fault("this is not version 1, 2 or 3 of the .npy format");
        int prefixBytes = version == 1 ? ShortPrefixBytes : LongPrefixBytes;
        stream.ReadExactly(prefix[LengthOffset..prefixBytes]);
        uint textBytes = BinaryPrimitives.ReadUInt32LittleEndian(prefix[LengthOffset..]);
        if (textBytes > LongestText)
            throw context.Fault(Damaged);
        return (prefixBytes, (int)textBytes);
    }

    private static NpyHeader Parse(string text, ReadContext context)
    {
        text = text.Replace('"', '\'');
        string description = TextAfter(text, "'descr'");
        if (description.StartsWith('['))
        {
            throw context.Fault(
                "the array has named fields; save it as a plain array of numbers, or as CSV or Parquet");
        }

        string? code = Enclosed(description, '\'', '\'');
        string? sides = Enclosed(TextAfter(text, "'shape'"), '(', ')');
        bool? fortranOrder = LeadingBoolean(TextAfter(text, "'fortran_order'"));
        if (code is null || sides is null || fortranOrder is null)
            throw context.Fault(Damaged);
        long[] dimensions = ParseDimensions(sides, context);
        NpyType type = NpyType.Parse(code) ?? throw NotNumeric(code, context);
        return new NpyHeader(type, fortranOrder.Value, dimensions);
    }

    private static long[] ParseDimensions(string text, ReadContext context)
    {
        string[] sides = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        long[] dimensions = new long[sides.Length];
        for (int i = 0; i < sides.Length; i++)
        {
            // Python 2 wrote its long integers with an L.
            string digits = sides[i].TrimEnd('L');
            if (!long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out dimensions[i]))
                throw context.Fault($"{Damaged}: {sides[i].Quoted()} is not a size");
        }

        return dimensions;
    }

    /// <summary>The dictionary from a key's value on; empty if it lacks the key.</summary>
    private static string TextAfter(string text, string key)
    {
        int at = text.IndexOf(key, StringComparison.Ordinal);
        return at < 0 ? "" : text[(at + key.Length)..].TrimStart(' ', ':');
    }

    private static string? Enclosed(string text, char open, char close)
    {
        int end = text.StartsWith(open) ? text.IndexOf(close, 1) : -1;
        return end < 0 ? null : text[1..end];
    }

    private static bool? LeadingBoolean(string text)
    {
        if (text.StartsWith("True", StringComparison.Ordinal))
            return true;
        return text.StartsWith("False", StringComparison.Ordinal) ? false : null;
    }

    private static InvalidInputException NotNumeric(string code, ReadContext context) => context.Fault(
        $"the array's type is {code.Quoted()}, which is not a number; "
        + "convert it with astype(float), or save a sparse matrix with scipy.sparse.save_npz");

    private static long SaturatingProduct(long product, long side) =>
        product > 0 && side > long.MaxValue / product ? long.MaxValue : product * side;
}

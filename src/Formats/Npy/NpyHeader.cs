using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Plumb.Data;

namespace Plumb.Formats;

/// <summary>The start of an .npy file: a Python dictionary that gives the type, the order and the shape.</summary>
internal sealed record NpyHeader(NpyType Type, bool FortranOrder, long[] Dimensions)
{
    private const int LongestText = 1 << 20;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Where the data starts, in a header that was read.</summary>
    public int DataOffset { get; private init; }

    public long Count => Product();

    public Axis Major => FortranOrder ? Axis.Columns : Axis.Rows;

    public static NpyHeader Of(MatrixShape shape, Axis major) =>
        new(NpyType.Native(shape.Field), major == Axis.Columns && !shape.IsFlat, shape.IsFlat ? [shape.Rows] : [shape.Rows, shape.Columns]);

    /// <summary>Reads the header, and checks that the data it declares fits in what is left of the total.</summary>
    public static NpyHeader Read(Stream stream, long totalBytes, ReadContext context)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        stream.ReadExactly(start[..8]);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
            throw context.Fault("this is not version 1, 2 or 3 of the .npy format");
        int prefix = start[6] == 1 ? 10 : 12;
        stream.ReadExactly(start[8..prefix]);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (length > LongestText)
            throw context.Fault("the .npy header is damaged");
        byte[] text = new byte[length];
        stream.ReadExactly(text);

        NpyHeader header = Parse(Encoding.UTF8.GetString(text), context) with { DataOffset = prefix + text.Length };
        long held = totalBytes - header.DataOffset;
        return header.Count <= held / header.Type.Bytes
            ? header
            : throw context.Fault($"the file is truncated: its header declares {string.Join(" x ", header.Dimensions.Take(4))} numbers of {header.Type.Bytes} bytes, but {held} bytes follow");
    }

    public MatrixShape ToShape(ReadContext context)
    {
        if (!Type.IsNumeric)
            throw NotNumeric(Type.ToString(), context);
        if (Dimensions.Length > 2)
            throw context.Fault($"the array has {Dimensions.Length} dimensions, but a matrix has two and a vector one");
        if (Count == 0)
            throw context.Fault("the array is empty");
        return Dimensions is [long rows, long columns] ? StoredDense.ShapeOf(rows, columns, Type.Field) : StoredDense.ShapeOf(Count, 1, Type.Field, flat: true);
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
        string text = $"{{'descr': '{Type}', 'fortran_order': {(FortranOrder ? "True" : "False")}, 'shape': ({shape}), }}";
        text = text.PadRight(((text.Length + 11 + 63) / 64 * 64) - 11) + "\n";
        return [.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    private static NpyHeader Parse(string text, ReadContext context)
    {
        text = text.Replace('"', '\'');
        string description = ValueOf(text, "'descr'"), order = ValueOf(text, "'fortran_order'"), shape = ValueOf(text, "'shape'");
        if (description.StartsWith('['))
            throw context.Fault("the array has named fields; save it as a plain array of numbers, or as CSV or Parquet");
        bool fortran = order.StartsWith("True", StringComparison.Ordinal);
        if (Enclosed(description, '\'', '\'') is not { } code || Enclosed(shape, '(', ')') is not { } sides || !(fortran || order.StartsWith("False", StringComparison.Ordinal)))
            throw context.Fault("the .npy header is damaged");

        string[] parts = sides.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        long[] dimensions = new long[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            // Python 2 wrote its long integers with an L.
            if (!long.TryParse(parts[i].TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out dimensions[i]))
                throw context.Fault($"the .npy header is damaged: {ReadContext.Quote(parts[i])} is not a size");
        }

        return new NpyHeader(NpyType.Parse(code) ?? throw NotNumeric(code, context), fortran, dimensions);
    }

    private static string ValueOf(string text, string key)
    {
        int at = text.IndexOf(key, StringComparison.Ordinal);
        return at < 0 ? "" : text[(at + key.Length)..].TrimStart(' ', ':');
    }

    private static string? Enclosed(string text, char open, char close) => text.StartsWith(open) && text.IndexOf(close, 1) is > 0 and int end ? text[1..end] : null;

    private static InvalidInputException NotNumeric(string code, ReadContext context) =>
        context.Fault($"the array's type is {ReadContext.Quote(code)}, which is not a number; convert it with astype(float), or save a sparse matrix with scipy.sparse.save_npz");

    /// <summary>Stops at the largest long, which no file holds.</summary>
    private long Product()
    {
        long product = 1;
        foreach (long side in Dimensions)
            product = product > 0 && side > long.MaxValue / product ? long.MaxValue : product * side;
        return product;
    }
}

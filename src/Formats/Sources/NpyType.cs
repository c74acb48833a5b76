using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// How a number is stored, in NumPy's terms: its kind (b, i, u, f, c, or S and U for text), size and byte order.
/// </summary>
internal sealed record NpyType(char Kind, int Bytes, bool BigEndian)
{
    private const int LongDoubleBytes = 16;

    public Field Field => Kind == 'c' ? Field.Complex : Field.Real;

    public bool IsNative => Kind is 'f' or 'c' && ComponentBytes == sizeof(double) && !BigEndian;

    public bool IsInteger => Kind is 'i' or 'u';

    public bool IsNumeric => (Kind, Bytes) is ('b', 1)
        or ('i' or 'u', 1 or 2 or 4 or 8)
        or ('f', 2 or 4 or 8 or 16)
        or ('c', 8 or 16 or 32);

    /// <summary>The size of a real number, or of a complex one's real part.</summary>
    private int ComponentBytes => Bytes / (int)Field;

    private char ByteOrder => (Kind, BigEndian) switch
    {
        ('S', _) => '|',
        (_, true) => '>',
        (_, false) => '<',
    };

    public static NpyType Native(Field field) =>
        new(field == Field.Real ? 'f' : 'c', (int)field * sizeof(double), BigEndian: false);

    /// <summary>Reads a code such as "&lt;f8"; null if it is none.</summary>
    public static NpyType? Parse(string description)
    {
        if (description.AsSpan().TrimStart("<>|=") is not [char kind, .. var digits])
            return null;
        if (!ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort size) || size == 0)
            return null;

        // Unicode text is counted in letters of four bytes.
        return new NpyType(kind, kind == 'U' ? 4 * size : size, BigEndian: description[0] == '>');
    }

    public override string ToString() => $"{ByteOrder}{Kind}{Bytes}";

    /// <summary>Converts stored numbers to doubles. The bytes may be changed.</summary>
    public void Convert(Span<byte> bytes, Span<double> target)
    {
        if (BigEndian)
        {
            for (int at = 0; at < bytes.Length; at += ComponentBytes)
                bytes.Slice(at, ComponentBytes).Reverse();
        }

        switch (Kind, ComponentBytes)
        {
            case ('f' or 'c', 8): bytes.CopyTo(MemoryMarshal.AsBytes(target)); break;
            case ('f' or 'c', 4): Widen<float>(bytes, target); break;
            case ('f', 2): Widen<Half>(bytes, target); break;
            case ('i', 1): Widen<sbyte>(bytes, target); break;
            case ('i', 2): Widen<short>(bytes, target); break;
            case ('i', 4): Widen<int>(bytes, target); break;
            case ('i', 8): Widen<long>(bytes, target); break;
            case ('u' or 'b', 1): Widen<byte>(bytes, target); break;
            case ('u', 2): Widen<ushort>(bytes, target); break;
            case ('u', 4): Widen<uint>(bytes, target); break;
            case ('u', 8): Widen<ulong>(bytes, target); break;
            default:
                for (int i = 0; i < bytes.Length / LongDoubleBytes; i++)
                    target[i] = Narrow(bytes.Slice(LongDoubleBytes * i, LongDoubleBytes));
                break;
        }
    }

    private static void Widen<T>(ReadOnlySpan<byte> bytes, Span<double> target)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> values = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
            target[i] = double.CreateTruncating(values[i]);
    }

    /// <summary>
    /// The file does not say which long double it holds. Like NumPy, take the processor's: x87's 80 bits, or IEEE's
    /// 128.
    /// </summary>
    private static double Narrow(ReadOnlySpan<byte> bytes)
    {
        // Both have a sign and 15 bits of exponent at the top. Only x87 stores the significand's leading one.
        const int Bias = 16383;
        const int ExponentMask = 0x7FFF;
        const int FractionBits = 63;
        bool x87 = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86;
        int signAndExponent = BinaryPrimitives.ReadUInt16LittleEndian(bytes[(x87 ? 8 : 14)..]);
        int exponent = signAndExponent & ExponentMask;
        ulong significand = x87
            ? BinaryPrimitives.ReadUInt64LittleEndian(bytes)
            : (1UL << FractionBits) | (BinaryPrimitives.ReadUInt64LittleEndian(bytes[6..]) >> 1);
        bool isFinite = exponent != ExponentMask;
        double magnitude = isFinite ? Math.ScaleB(significand, exponent - Bias - FractionBits) : double.NaN;
        return signAndExponent > ExponentMask ? -magnitude : magnitude;
    }
}

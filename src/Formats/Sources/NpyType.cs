using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>A NumPy scalar type: its kind (b, i, u, f, c, or S and U for text), its size and its byte order.</summary>
internal sealed record NpyType(char Kind, int Bytes, bool BigEndian)
{
    public Field Field => Kind == 'c' ? Field.Complex : Field.Real;

    public bool IsNative => Kind is 'f' or 'c' && PartBytes == sizeof(double) && !BigEndian;

    public bool IsInteger => Kind is 'i' or 'u';

    public bool IsNumeric => (Kind, Bytes) is ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8 or 16) or ('c', 8 or 16 or 32);

    private int PartBytes => Bytes / (int)Field;

    public static NpyType Native(Field field) => new(field == Field.Real ? 'f' : 'c', (int)field * sizeof(double), false);

    public static NpyType? Parse(string description)
    {
        ReadOnlySpan<char> code = description.AsSpan().TrimStart("<>|=");
        if (code.Length < 2 || !ushort.TryParse(code[1..], NumberStyles.None, CultureInfo.InvariantCulture, out ushort size) || size == 0)
            return null;
        return new NpyType(code[0], code[0] == 'U' ? 4 * size : size, description[0] == '>');
    }

    public override string ToString() => $"{(Kind == 'S' ? '|' : BigEndian ? '>' : '<')}{Kind}{Bytes}";

    /// <summary>Converts stored numbers to doubles. The bytes may be changed.</summary>
    public void Convert(Span<byte> bytes, Span<double> target)
    {
        for (int at = 0; BigEndian && at < bytes.Length; at += PartBytes)
            bytes.Slice(at, PartBytes).Reverse();
        switch (Kind, PartBytes)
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
                for (int i = 0; i < bytes.Length / 16; i++)
                    target[i] = Narrow(bytes.Slice(16 * i, 16));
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

    /// <summary>The file does not say which long double it holds. Like NumPy, take this machine's: x87's 80 bits, or IEEE's 128.</summary>
    private static double Narrow(ReadOnlySpan<byte> bytes)
    {
        const int Bias = 16383, Special = 0x7FFF;
        bool x87 = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86;
        int top = BinaryPrimitives.ReadUInt16LittleEndian(bytes[(x87 ? 8 : 14)..]), exponent = top & Special;
        ulong significand = x87
            ? BinaryPrimitives.ReadUInt64LittleEndian(bytes)
            : (1UL << 63) | (BinaryPrimitives.ReadUInt64LittleEndian(bytes[6..]) >> 1);
        double magnitude = exponent == Special ? double.NaN : Math.ScaleB(significand, exponent - Bias - 63);
        return top > Special ? -magnitude : magnitude;
    }
}

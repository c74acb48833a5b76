using System.Text;

namespace Plumb.Formats;

/// <summary>The types of Thrift's compact protocol. A field that is a boolean has its value in its type.</summary>
internal enum ThriftType
{
    Stop,
    True,
    False,
    Int8,
    Int16,
    Int32,
    Int64,
    Double,
    Binary,
    List,
    Set,
    Map,
    Struct,
}

/// <summary>
/// Walks through data in Thrift's compact protocol. What is cut short or unsound is an
/// <see cref="InvalidDataException"/>. Every step takes a byte at least, so no count can keep it busy.
/// </summary>
internal sealed class ThriftCursor(byte[] bytes)
{
    /// <summary>Thrift's own limit.</summary>
    private const int MostDepth = 64;

    private int _position;

    /// <summary>The type of a struct's next field. The id goes from the last field's to this one's.</summary>
    public ThriftType NextField(ref short id)
    {
        (int step, int type) = Math.DivRem((int)ReadByte(), 16);
        if (type != (int)ThriftType.Stop)
            id = (short)(step == 0 ? ReadInteger() : id + step);
        return (ThriftType)type;
    }

    public (long Count, ThriftType Type) BeginList()
    {
        const int CountFollows = 15;
        (int count, int type) = Math.DivRem((int)ReadByte(), 16);
        return (count == CountFollows ? ReadCount() : count, (ThriftType)type);
    }

    /// <summary>The sign is in the lowest bit.</summary>
    public long ReadInteger()
    {
        ulong zigzag = ReadVarying();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    public string ReadText()
    {
        long length = ReadCount();
        Advance(length);
        return Encoding.UTF8.GetString(bytes, _position - (int)length, (int)length);
    }

    public void SkipField(ThriftType type, int depth = 0)
    {
        if (type is not (ThriftType.True or ThriftType.False))
            SkipValue(type, depth);
    }

    private void SkipValue(ThriftType type, int depth)
    {
        if (depth > MostDepth)
            throw new InvalidDataException("It is nested too deeply.");
        switch (type)
        {
            case ThriftType.True or ThriftType.False or ThriftType.Int8: Advance(1); break;
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64: ReadVarying(); break;
            case ThriftType.Double: Advance(sizeof(double)); break;
            case ThriftType.Binary: Advance(ReadCount()); break;
            case ThriftType.List or ThriftType.Set: SkipList(depth + 1); break;
            case ThriftType.Map: SkipMap(depth + 1); break;
            case ThriftType.Struct: SkipStruct(depth + 1); break;
            default: throw new InvalidDataException("It has an unknown type.");
        }
    }

    private void SkipList(int depth)
    {
        (long count, ThriftType type) = BeginList();
        for (; count > 0; count--)
            SkipValue(type, depth);
    }

    private void SkipMap(int depth)
    {
        long count = ReadCount();
        (int keyType, int valueType) = Math.DivRem(count > 0 ? ReadByte() : 0, 16);
        for (; count > 0; count--)
        {
            SkipValue((ThriftType)keyType, depth);
            SkipValue((ThriftType)valueType, depth);
        }
    }

    private void SkipStruct(int depth)
    {
        short id = 0;
        while (NextField(ref id) is not ThriftType.Stop and var type)
            SkipField(type, depth);
    }

    private long ReadCount() => (uint)ReadVarying();

    /// <summary>Seven bits a byte, the lowest first. The eighth says that more follow.</summary>
    private ulong ReadVarying()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = ReadByte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }

        throw new InvalidDataException("A number is too long.");
    }

    private byte ReadByte()
    {
        Advance(1);
        return bytes[_position - 1];
    }

    private void Advance(long count)
    {
        if (count > bytes.Length - _position)
            throw new InvalidDataException("It ends early.");
        _position += (int)count;
    }
}

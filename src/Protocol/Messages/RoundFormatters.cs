using MessagePack;
using MessagePack.Formatters;
using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>A round's place in a fixed list, then its fields. MessagePack's own unions need public types.</summary>
internal sealed class RoundHeadFormatter : IMessagePackFormatter<RoundHead>
{
    private const int Fields = 2;

    // The order belongs to the protocol: add at the end.
    private static readonly Type[] Kinds =
    [
        typeof(RoundHead.Inspect),
        typeof(RoundHead.Fingerprint),
        typeof(RoundHead.Sketch),
        typeof(RoundHead.Gram),
        typeof(RoundHead.Product),
        typeof(RoundHead.Leverage),
        typeof(RoundHead.Remainder),
        typeof(RoundHead.RowSizes),
        typeof(RoundHead.BigGram),
        typeof(RoundHead.BigProduct),
    ];

    public void Serialize(ref MessagePackWriter writer, RoundHead value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        writer.Write(Array.IndexOf(Kinds, value.GetType()));
        MessagePackSerializer.Serialize(value.GetType(), ref writer, value, options);
    }

    public RoundHead Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        int kind = reader.ReadArrayHeader() == Fields ? reader.ReadInt32() : -1;
        if (kind < 0 || kind >= Kinds.Length)
            throw new MessagePackSerializationException("Not a round.");
        return (RoundHead?)MessagePackSerializer.Deserialize(Kinds[kind], ref reader, options)
            ?? throw new MessagePackSerializationException("An empty round.");
    }
}

/// <summary>Core knows nothing of MessagePack.</summary>
internal sealed class GroupLayoutFormatter : IMessagePackFormatter<GroupLayout>
{
    private const int Fields = 3;

    public void Serialize(ref MessagePackWriter writer, GroupLayout value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        writer.Write(value.Rows);
        writer.Write(value.Vectors);
        writer.Write(value.Width);
    }

    public GroupLayout Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadArrayHeader() != Fields)
            throw new MessagePackSerializationException("Not a layout.");
        return new(Rows: reader.ReadInt32(), Vectors: reader.ReadInt32(), Width: reader.ReadInt32());
    }
}

internal sealed class LongScalingFormatter : IMessagePackFormatter<LongScaling>
{
    private const int Fields = 2;

    public void Serialize(ref MessagePackWriter writer, LongScaling value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        writer.Write((int)value.Mode);
        writer.Write(value.Exponent);
    }

    public LongScaling Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadArrayHeader() != Fields)
            throw new MessagePackSerializationException("Not a scaling.");
        return new(Mode: (ScalingMode)reader.ReadInt32(), Exponent: reader.ReadInt32());
    }
}

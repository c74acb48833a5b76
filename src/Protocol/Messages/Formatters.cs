using MessagePack;
using MessagePack.Formatters;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>Leaves a frame's data where it arrived, which saves a copy of every byte that crosses the cluster.</summary>
internal sealed class FrameFormatter : IMessagePackFormatter<Frame>
{
    private const int Fields = 8;

    public void Serialize(ref MessagePackWriter writer, Frame value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        foreach (long number in (ReadOnlySpan<long>)[value.Session, value.Sequence, value.Ack, value.Channel, value.Call, value.PayloadBytes])
            writer.Write(number);
        writer.Write(value.Head.Span);
        writer.Write(value.Data.Span);
    }

    public Frame Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => reader.ReadArrayHeader() == Fields
        ? new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), Bytes(ref reader), Bytes(ref reader))
        : throw new MessagePackSerializationException("Not a frame.");

    // Messages are always read from one array, so there is one segment.
    private static ReadOnlyMemory<byte> Bytes(ref MessagePackReader reader) => reader.ReadBytes()?.First ?? default;
}

/// <summary>Core knows nothing of MessagePack.</summary>
internal sealed class MatrixShapeFormatter : IMessagePackFormatter<MatrixShape>
{
    private const int Fields = 6;

    public void Serialize(ref MessagePackWriter writer, MatrixShape value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        foreach (long number in (ReadOnlySpan<long>)[value.Rows, value.Columns, (long)value.Field, (long)value.Kind, value.Entries])
            writer.Write(number);
        writer.Write(value.IsFlat);
    }

    public MatrixShape Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => reader.ReadArrayHeader() == Fields
        ? new(reader.ReadInt64(), reader.ReadInt64(), (Field)reader.ReadInt32(), (MatrixKind)reader.ReadInt32(), reader.ReadInt64(), reader.ReadBoolean())
        : throw new MessagePackSerializationException("Not a shape.");
}

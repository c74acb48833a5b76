using MessagePack;
using MessagePack.Formatters;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// Leaves a frame's data where it arrived, which saves a copy of every byte that crosses the cluster.
/// </summary>
internal sealed class FrameFormatter : IMessagePackFormatter<Frame>
{
    private const int Fields = 8;

    public void Serialize(ref MessagePackWriter writer, Frame value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        writer.Write(value.Session);
        writer.Write(value.Sequence);
        writer.Write(value.Ack);
        writer.Write(value.Channel);
        writer.Write(value.Call);
        writer.Write(value.PayloadBytes);
        writer.Write(value.Head.Span);
        writer.Write(value.Data.Span);
    }

    public Frame Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadArrayHeader() != Fields)
            throw new MessagePackSerializationException("Not a frame.");
        return new(
            Session: reader.ReadInt64(),
            Sequence: reader.ReadInt64(),
            Ack: reader.ReadInt64(),
            Channel: reader.ReadInt64(),
            Call: reader.ReadInt64(),
            PayloadBytes: reader.ReadInt64(),
            Head: ReadBytes(ref reader),
            Data: ReadBytes(ref reader));
    }

    // Messages are always read from one array, so there is one segment.
    private static ReadOnlyMemory<byte> ReadBytes(ref MessagePackReader reader) => reader.ReadBytes()?.First ?? default;
}

/// <summary>Core knows nothing of MessagePack.</summary>
internal sealed class MatrixShapeFormatter : IMessagePackFormatter<MatrixShape>
{
    private const int Fields = 6;

    public void Serialize(ref MessagePackWriter writer, MatrixShape value, MessagePackSerializerOptions options)
    {
        writer.WriteArrayHeader(Fields);
        writer.Write(value.Rows);
        writer.Write(value.Columns);
        writer.Write((int)value.Field);
        writer.Write((int)value.Kind);
        writer.Write(value.Entries);
        writer.Write(value.IsFlat);
    }

    public MatrixShape Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.ReadArrayHeader() != Fields)
            throw new MessagePackSerializationException("Not a shape.");
        return new(
            Rows: reader.ReadInt64(),
            Columns: reader.ReadInt64(),
            Field: (Field)reader.ReadInt32(),
            Kind: (MatrixKind)reader.ReadInt32(),
            Entries: reader.ReadInt64(),
            IsFlat: reader.ReadBoolean());
    }
}

using System.Buffers;
using System.Runtime.Serialization;
using MessagePack;

namespace Plumb.Protocol;

/// <summary>
/// A message as bytes: its place in a fixed list of types, then MessagePack. No type's name is ever read from the wire.
/// </summary>
/// <remarks>Any thread may call it: each has its own buffer.</remarks>
internal static class MessageCodec
{
    // The order belongs to the protocol: add at the end. The first three must stay readable by every version.
    private static readonly Type[] Types =
    [
        typeof(Hello), typeof(Welcome), typeof(Dismissed), typeof(Frame),
        typeof(Describe), typeof(LoadBlock), typeof(EvictBlock), typeof(Forget), typeof(RunRound), typeof(Released),
        typeof(FetchPiece), typeof(FetchBroadcast), typeof(StoreOutput),
        typeof(TaskProgress), typeof(NodeUsage), typeof(Drain),
        typeof(Done), typeof(Described), typeof(Fault),
        typeof(Offer), typeof(Ready), typeof(Discard), typeof(MergeRange), typeof(FetchRange), typeof(EndRound),
        typeof(PutSlice),
    ];

    private static readonly MessagePackSerializerOptions Options = MessagePackSerializerOptions.Standard
        .WithSecurity(MessagePackSecurity.UntrustedData)
        .WithResolver(new FormatterResolver());

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _buffer;

    public static byte[] Encode(object message)
    {
        int tag = Array.IndexOf(Types, message.GetType());
        if (tag < 0)
            throw new SerializationException($"{message.GetType()} is not a registered message.");
        ArrayBufferWriter<byte> buffer = _buffer ??= new();
        buffer.ResetWrittenCount();
        buffer.Write([(byte)tag]);
        MessagePackSerializer.Serialize(Types[tag], buffer, message, Options);
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>
    /// Throws <see cref="SerializationException"/> for anything but a registered message of the given kind.
    /// </summary>
    public static T Decode<T>(ReadOnlyMemory<byte> bytes)
    {
        Type? type = bytes.IsEmpty ? null : Types.ElementAtOrDefault(bytes.Span[0]);
        if (type is null || !type.IsAssignableTo(typeof(T)))
            throw new SerializationException("Not a registered message.");
        try
        {
            return (T?)MessagePackSerializer.Deserialize(type, bytes[1..], Options)
                ?? throw new SerializationException("An empty message.");
        }
        catch (MessagePackSerializationException exception)
        {
            throw new SerializationException($"A damaged {type.Name} message.", exception);
        }
    }
}

using MessagePack;

namespace Plumb.Protocol;

/// <summary>What Akka itself carries between a node's actor and the coordinator's. All else travels inside frames.</summary>
internal interface IWireMessage;

/// <summary>A member asks for work, until it is welcomed or dismissed.</summary>
/// <param name="Session">A random number that names this life of the node.</param>
[MessagePackObject]
internal sealed record Hello(
    [property: Key(0)] int Version,
    [property: Key(1)] long Session,
    [property: Key(2)] long MemoryBytes,
    [property: Key(3)] long FreeDiskBytes,
    [property: Key(4)] int Threads) : IWireMessage
{
    /// <summary>Rises with any change to a message, or to what a round computes.</summary>
    public const int CurrentVersion = 2;
}

[MessagePackObject]
internal sealed record Welcome : IWireMessage;

/// <summary>The coordinator will have no more of this session. The node starts a new one, unless that is of no use.</summary>
[MessagePackObject]
internal sealed record Dismissed([property: Key(0)] string Reason, [property: Key(1)] bool ForGood) : IWireMessage;

/// <summary>A chunk of an envelope, the first of which has its head; or with sequence 0, an acknowledgement alone.</summary>
/// <param name="PayloadBytes">The length of the envelope's whole payload, or −1 if it has none.</param>
internal sealed record Frame(long Session, long Sequence, long Ack, long Channel, long Call, long PayloadBytes, ReadOnlyMemory<byte> Head, ReadOnlyMemory<byte> Data) : IWireMessage;

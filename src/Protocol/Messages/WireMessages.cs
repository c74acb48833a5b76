using MessagePack;

namespace Plumb.Protocol;

/// <summary>
/// What Akka itself carries between a node's actor and the coordinator's. All else travels on links.
/// </summary>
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
    public const int CurrentVersion = 4;
}

[MessagePackObject]
internal sealed record Welcome([property: Key(0)] int BulkPort) : IWireMessage;

/// <summary>
/// The coordinator will have no more of this session. The node starts a new one, unless that is of no use.
/// From a node, it says that the node has ended the session.
/// </summary>
[MessagePackObject]
internal sealed record Dismissed([property: Key(0)] string Reason, [property: Key(1)] bool ForGood) : IWireMessage;

/// <summary>A chunk of an envelope, or an acknowledgement alone.</summary>
/// <param name="Sequence">Counts the sender's frames from 1, over all channels; or <see cref="AckOnly"/>.</param>
/// <param name="Ack">The last frame that the sender has received, with all before it.</param>
/// <param name="PayloadBytes">The length of the envelope's whole payload, or <see cref="NoPayload"/>.</param>
/// <param name="Head">The encoded message in an envelope's first frame, and empty in the rest.</param>
internal sealed record Frame(
    long Session,
    long Sequence,
    long Ack,
    long Channel,
    long Call,
    long PayloadBytes,
    ReadOnlyMemory<byte> Head,
    ReadOnlyMemory<byte> Data) : IWireMessage
{
    public const long AckOnly = 0;
    public const long NoPayload = -1;
}

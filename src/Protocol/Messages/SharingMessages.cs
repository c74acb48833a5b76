using MessagePack;

namespace Plumb.Protocol;

// How the nodes merge a large round among themselves. All of these travel in the job's channel.

/// <summary>A bulk port, and the session for which it is asked.</summary>
[MessagePackObject]
internal sealed record BulkAddress(
    [property: Key(0)] long Session,
    [property: Key(1)] string Host,
    [property: Key(2)] int Port);

/// <summary>The partial of some blocks, and the node that has it.</summary>
[MessagePackObject]
internal sealed record HeldRun([property: Key(0)] BlockRun Blocks, [property: Key(1)] BulkAddress Holder);

/// <summary>
/// Where a node gets a round's broadcast. Its ranges go round the relays, which get them from the coordinator.
/// </summary>
/// <param name="Relays">Null for one that is lost. Without any, all of it comes from the coordinator.</param>
[MessagePackObject]
internal sealed record BroadcastPlan([property: Key(0)] long Bytes, [property: Key(1)] BulkAddress?[] Relays);

/// <summary>Asks the coordinator or a relay for some bytes of a round's broadcast.</summary>
[MessagePackObject]
internal sealed record FetchBroadcast(
    [property: Key(0)] long Request,
    [property: Key(1)] long Start,
    [property: Key(2)] long Bytes) : IMessage;

/// <summary>Gather a range of every partial of a round, and reply with their total.</summary>
/// <param name="Runs">They cover all the blocks, and are asked in this order.</param>
[MessagePackObject]
internal sealed record MergeRange(
    [property: Key(0)] long Request,
    [property: Key(1)] SumRange Range,
    [property: Key(2)] HeldRun[] Runs) : IMessage;

/// <summary>Asks a node for a range of a partial that it holds.</summary>
[MessagePackObject]
internal sealed record FetchRange(
    [property: Key(0)] long Request,
    [property: Key(1)] BlockRun Blocks,
    [property: Key(2)] SumRange Range) : IMessage;

/// <summary>The round is over: free its partials and its broadcast.</summary>
[MessagePackObject]
internal sealed record EndRound([property: Key(0)] long Request) : IMessage;

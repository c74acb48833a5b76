using MessagePack;
using Plumb.Blocks;
using Plumb.Data;

namespace Plumb.Protocol;

/// <summary>
/// The head of an envelope. A message about a matrix or a job travels in the channel of that one's id.
/// </summary>
internal interface IMessage;

// From the coordinator to a node.

/// <summary>Asks for the shape of a shared file or an operator. The reply is <see cref="Described"/>.</summary>
[MessagePackObject]
internal sealed record Describe([property: Key(0)] SourceAddress Source) : IMessage;

/// <summary>Take a block, from this node's disk, the source or the coordinator.</summary>
/// <param name="Key">Names the matrix from one life of a node to the next. Null if it is not worth keeping.</param>
[MessagePackObject]
internal sealed record LoadBlock(
    [property: Key(0)] Partition Partition,
    [property: Key(1)] SourceAddress? Source,
    [property: Key(2)] int Block,
    [property: Key(3)] Guid? Key) : IMessage;

[MessagePackObject]
internal sealed record EvictBlock([property: Key(0)] int Block) : IMessage;

/// <summary>Blocks that were offered are not needed: delete them.</summary>
[MessagePackObject]
internal sealed record Discard([property: Key(0)] Guid Key, [property: Key(1)] int[] Blocks) : IMessage;

/// <summary>The channel's matrix or job is gone: stop its work and free what it holds.</summary>
[MessagePackObject]
internal sealed record Forget : IMessage;

/// <summary>
/// Run a round on some blocks. The payload is the round's operand, and the reply's is the blocks' partial.
/// </summary>
/// <param name="Request">Names the round, which may take several tasks.</param>
/// <param name="HoldsPartial">Whether the partial stays on the node, to be fetched by ranges.</param>
[MessagePackObject]
internal sealed record RunRound(
    [property: Key(0)] long Task,
    [property: Key(1)] JobBinding Job,
    [property: Key(2)] RoundHead Round,
    [property: Key(3)] LongScaling Scaling,
    [property: Key(4)] BroadcastPlan? Broadcast,
    [property: Key(5)] BlockRun Blocks,
    [property: Key(6)] long Request,
    [property: Key(7)] bool HoldsPartial) : IMessage
{
    /// <summary>Whether the node keeps something of it until <see cref="EndRound"/>.</summary>
    public bool IsShared() => HoldsPartial || Broadcast is not null;
}

/// <summary>A draining node holds nothing that another could take, and may leave.</summary>
[MessagePackObject]
internal sealed record Released : IMessage;

// From a node to the coordinator.

/// <summary>Blocks that the node has on its disk from an earlier life. Offers come before it is ready.</summary>
[MessagePackObject]
internal sealed record Offer([property: Key(0)] Guid Key, [property: Key(1)] int[] Blocks) : IMessage;

/// <summary>The node takes work. Its bulk data is to use the link that this came on.</summary>
/// <param name="KeepsPieces">Whether its disk outlives it.</param>
[MessagePackObject]
internal sealed record Ready(
    [property: Key(0)] int BulkPort,
    [property: Key(1)] Machine Machine,
    [property: Key(2)] bool KeepsPieces) : IMessage;

/// <summary>
/// Asks for a piece of the matrix, or for that slice of a long operand, as <see cref="PieceCodec"/> writes it.
/// </summary>
[MessagePackObject]
internal sealed record FetchPiece([property: Key(0)] Role Role, [property: Key(1)] int Piece) : IMessage;

/// <summary>The payload is a piece's slice of the long output, column-major.</summary>
[MessagePackObject]
internal sealed record StoreOutput([property: Key(0)] int Piece) : IMessage;

[MessagePackObject]
internal sealed record TaskProgress([property: Key(0)] long Task, [property: Key(1)] double Fraction) : IMessage;

/// <param name="PeakBytes">The most that pieces and work together have taken, by the node's own account.</param>
/// <param name="PeerBytes">Sent to other nodes and received from them.</param>
[MessagePackObject]
internal sealed record NodeUsage(
    [property: Key(0)] long ResidentBytes,
    [property: Key(1)] long DiskBytes,
    [property: Key(2)] long FreeDiskBytes,
    [property: Key(3)] long PeakBytes = 0,
    [property: Key(4)] long PeerBytes = 0) : IMessage;

/// <summary>The node wants to stop, and asks that its blocks be moved.</summary>
[MessagePackObject]
internal sealed record Drain : IMessage;

// Replies. Any request may also get a Fault.

[MessagePackObject]
internal sealed record Done : IMessage;

/// <summary>The notes say what the node's readers left out or assumed.</summary>
[MessagePackObject]
internal sealed record Described(
    [property: Key(0)] MatrixShape Shape,
    [property: Key(1)] long Stamp,
    [property: Key(2)] string[] Notes) : IMessage
{
    // A message's head must fit in one frame, at up to three bytes a letter.
    private const int MostNotes = 20;
    private const int LongestNote = 1000;

    public static Described Of(MatrixShape shape, long stamp, IReadOnlyCollection<string> notes)
    {
        List<string> kept = [.. notes.Take(MostNotes).Select(note => note[..Math.Min(note.Length, LongestNote)])];
        if (notes.Count > MostNotes)
            kept.Add($"the readers have {notes.Count - MostNotes} more notes on these files");
        return new(shape, stamp, [.. kept]);
    }
}

namespace Plumb.Coordinator.Engine;

/// <summary>The cluster at one moment.</summary>
internal sealed record ClusterSnapshot(IReadOnlyList<NodeSnapshot> Nodes, TrafficSnapshot Traffic);

/// <param name="Status">"up", "unreachable" or "leaving".</param>
/// <param name="Bytes">The size of the blocks that it holds.</param>
/// <param name="MemoryLimit">Its --memory.</param>
/// <param name="ResidentBytes">Blocks and vectors in its memory, as it last told.</param>
/// <param name="DiskBytes">Those that it streams from its disk.</param>
internal sealed record NodeSnapshot(string Address, string Status, int Blocks, long Bytes, long MemoryLimit, long ResidentBytes, long DiskBytes, int Threads);

/// <summary>One node's part of a matrix.</summary>
internal sealed record MatrixShare(string Address, int Blocks, long Bytes);

/// <summary>A stretch of one node's work. End is null while it lasts.</summary>
/// <param name="Label">The job's or the matrix's, as given to the engine.</param>
/// <param name="Phase">"load", or the kind of round: "inspect", "fingerprint", "sketch", "gram", "product" or "leverage".</param>
internal sealed record WorkSpan(string Address, string Label, string Phase, DateTimeOffset Start, DateTimeOffset? End);

/// <summary>Counts since the start. Bytes are those of Plumb's messages between the coordinator and the nodes, in both directions.</summary>
/// <param name="MatrixBytes">Pieces of matrices.</param>
/// <param name="VectorBytes">Slices of long operands and of long outputs.</param>
/// <param name="BroadcastBytes">Preconditioners.</param>
/// <param name="RoundBytes">Requests for rounds, and their partial results.</param>
/// <param name="BlocksRedone">Blocks whose part of a round was lost with a node and done again.</param>
internal sealed record TrafficSnapshot(long MatrixBytes, long VectorBytes, long BroadcastBytes, long RoundBytes, long Rounds, long NodesLost, long BlocksRedone);

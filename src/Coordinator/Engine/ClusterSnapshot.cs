using Plumb.Api;

namespace Plumb.Coordinator.Engine;

/// <summary>The cluster at one moment.</summary>
internal sealed record ClusterSnapshot(IReadOnlyList<NodeSnapshot> Nodes, TrafficSnapshot Traffic);

/// <param name="Status">"up", "unreachable" or "leaving".</param>
/// <param name="Bytes">The size of the blocks that it holds.</param>
/// <param name="MemoryLimit">Its --memory.</param>
/// <param name="ResidentBytes">Blocks and vectors in its memory, as it last told.</param>
/// <param name="DiskBytes">Those that it streams from its disk.</param>
internal sealed record NodeSnapshot(
    string Address,
    string Status,
    int Blocks,
    long Bytes,
    long MemoryLimit,
    long ResidentBytes,
    long DiskBytes,
    int Threads);

/// <summary>A stretch of one node's work. End is null while it lasts.</summary>
/// <param name="Label">The job's or the matrix's, as given to the engine.</param>
/// <param name="Phase">
/// "load", or the kind of round: "inspect", "fingerprint", "sketch", "gram", "product" or "leverage".
/// </param>
internal sealed record WorkSpan(string Address, string Label, string Phase, DateTimeOffset Start, DateTimeOffset? End);

using Plumb.Api;

namespace Plumb.Coordinator.Engine;

/// <summary>The cluster at one moment.</summary>
internal sealed record ClusterSnapshot(IReadOnlyList<NodeSnapshot> Nodes, TrafficSnapshot Traffic);

/// <param name="Status">"up", "unreachable" or "leaving".</param>
/// <param name="Bytes">The size of the blocks that it holds.</param>
/// <param name="MemoryLimit">Its --memory.</param>
/// <param name="ResidentBytes">Blocks and vectors in its memory, as it last told.</param>
/// <param name="DiskBytes">Those on its disk, whether or not they are in memory too.</param>
/// <param name="HasBulkPath">False if its data takes the Akka link.</param>
/// <param name="PeakBytes">The most that pieces and work together have taken, by its own account.</param>
/// <param name="PeerBytes">Sent to other nodes and received from them.</param>
/// <param name="WhyEmpty">Given if there are matrices, and it holds nothing of them.</param>
internal sealed record NodeSnapshot(
    string Address,
    string Status,
    int Blocks,
    long Bytes,
    long MemoryLimit,
    long ResidentBytes,
    long DiskBytes,
    int Threads,
    bool HasBulkPath,
    long PeakBytes,
    long PeerBytes,
    string? WhyEmpty);

/// <summary>A stretch of one node's work. End is null while it lasts.</summary>
/// <param name="Label">The job's or the matrix's, as given to the engine.</param>
/// <param name="Phase">
/// "load", or the kind of round: "inspect", "fingerprint", "sketch", "gram", "product" or "leverage".
/// </param>
internal sealed record WorkSpan(string Address, string Label, string Phase, DateTimeOffset Start, DateTimeOffset? End);

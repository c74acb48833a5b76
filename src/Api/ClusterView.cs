using System.Text.Json;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Api;

/// <summary>The answer to <c>GET /v1/cluster</c>. Join is what nodes give to --join.</summary>
internal sealed record ClusterView(IReadOnlyList<NodeView> Nodes, string Join, TrafficSnapshot Traffic);

/// <summary>A worker node. Bytes is the size of its blocks, and Memory its limit.</summary>
/// <param name="BulkPath">False if its data takes the Akka link. An older coordinator does not say.</param>
internal sealed record NodeView(
    string Address,
    string Status,
    int Blocks,
    long Bytes,
    long Memory,
    long ResidentBytes,
    long DiskBytes,
    int Threads,
    bool? BulkPath = null,
    long PeakBytes = 0,
    long PeerBytes = 0,
    string? WhyEmpty = null);

/// <summary>A named matrix. Error says why it could not be restored after a restart.</summary>
internal sealed record NamedMatrixView(
    string Name,
    string Source,
    long Rows,
    long Columns,
    Field Field,
    MatrixKind Kind,
    long Entries,
    int Rank,
    double? Condition,
    DateTimeOffset Created,
    int Blocks,
    IReadOnlyList<MatrixShare> Placement,
    JsonElement Report,
    string? Error);

internal sealed record MatrixList(IReadOnlyList<NamedMatrixView> Matrices);

/// <summary>Recent work. Start and End are seconds from Now, so 0 or less.</summary>
internal sealed record TimelineView(DateTimeOffset Now, IReadOnlyList<SpanView> Spans);

internal sealed record SpanView(string Worker, string Label, string Phase, double Start, double End);

/// <summary>What one node holds of a matrix.</summary>
internal sealed record MatrixShare(string Address, int Blocks, long Bytes);

/// <summary>
/// Counts since the start. Bytes are those of Plumb's messages between the coordinator and the nodes, both ways.
/// </summary>
/// <param name="MatrixBytes">Pieces of matrices.</param>
/// <param name="VectorBytes">Slices of long operands and of long outputs.</param>
/// <param name="BroadcastBytes">Preconditioners.</param>
/// <param name="RoundBytes">Requests for rounds, and their partial results.</param>
/// <param name="BlocksRedone">Blocks whose work in a round was lost with a node and done again.</param>
internal sealed record TrafficSnapshot(
    long MatrixBytes,
    long VectorBytes,
    long BroadcastBytes,
    long RoundBytes,
    long Rounds,
    long NodesLost,
    long BlocksRedone);

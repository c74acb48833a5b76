using System.Text.Json;
using Plumb.Coordinator.Engine;
using Plumb.Data;

namespace Plumb.Coordinator.Api;

/// <summary>The answer to <c>GET /v1/cluster</c>. Join is what nodes give to --join.</summary>
internal sealed record ClusterView(IReadOnlyList<NodeView> Nodes, string Join, TrafficSnapshot Traffic);

/// <summary>A worker node. Bytes is the size of its blocks, and Memory its limit.</summary>
internal sealed record NodeView(string Address, string Status, int Blocks, long Bytes, long Memory, long ResidentBytes, long DiskBytes, int Threads);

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

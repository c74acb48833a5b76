using MessagePack;
using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// What a node must know of a job. Every round repeats it, so that any node can take over at any round.
/// </summary>
/// <param name="IsSmall">Whether slices come from the coordinator unasked, and go to it unconfirmed.</param>
[MessagePackObject]
internal sealed record JobBinding(
    [property: Key(0)] long Matrix,
    [property: Key(1)] OperandBinding? Vectors,
    [property: Key(2)] OperandBinding? Scaling,
    [property: Key(3)] OutputBinding? Output,
    [property: Key(4)] bool IsSmall)
{
    /// <summary>What the long operands and the long output together have for each column of A.</summary>
    public long ColumnBytes() =>
        BytesOf(Vectors?.Count, Vectors?.Field)
        + BytesOf(Scaling?.Count, Scaling?.Field)
        + BytesOf(Output?.Count, Output?.Field);

    private static long BytesOf(int? count, Field? field) => count * (long?)field * sizeof(double) ?? 0;
}

/// <summary>A long operand. Without a source, its slices come from the coordinator.</summary>
[MessagePackObject]
internal sealed record OperandBinding(
    [property: Key(0)] Role Role,
    [property: Key(1)] Axis Axis,
    [property: Key(2)] int Count,
    [property: Key(3)] SourceAddress? Source,
    [property: Key(4)] long Stamp,
    [property: Key(5)] Field Field);

/// <summary>The long output. Without a path under the data root, its slices go to the coordinator.</summary>
[MessagePackObject]
internal sealed record OutputBinding(
    [property: Key(0)] int Count,
    [property: Key(1)] Field Field,
    [property: Key(2)] string? Path);

/// <summary>What a node opens for itself.</summary>
/// <param name="Name">A path under its data root, or an operator's address.</param>
/// <param name="ReadOptions">JSON for a path, and null for an operator.</param>
[MessagePackObject]
internal sealed record SourceAddress([property: Key(0)] string Name, [property: Key(1)] string? ReadOptions)
{
    /// <summary>A message's head must fit in one frame.</summary>
    public const int MaxLength = 4096;
}

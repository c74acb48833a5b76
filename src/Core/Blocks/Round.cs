using Plumb.Kernels;

namespace Plumb.Blocks;

internal enum RoundKind
{
    /// <summary>Finds the first value that is not finite, and the size of the long vectors.</summary>
    Inspect,
    Fingerprint,
    Sketch,
    Gram,
    Product,
    Leverage,
}

/// <summary>The preconditioner as the blocks use it. It never changes, so a worker needs each id only once.</summary>
internal sealed record Broadcast(Guid Id, LongArray<double> Values);

/// <summary>
/// One request to all blocks. A block's answer is a pure function of the round and of the block, so it can be
/// redone anywhere at any time. A copy with the same kind, arguments, operand and broadcast is the same round.
/// </summary>
internal sealed partial class Round
{
    public const int ArgumentCount = 12;

    public RoundKind Kind { get; set; }

    public long[] Arguments { get; } = new long[ArgumentCount];

    /// <summary>The round's own short data: a few times m numbers for each vector.</summary>
    public LongArray<double> Operand { get; set; }

    public Broadcast? Broadcast { get; set; }

    /// <summary>Doubles in one block's partial result.</summary>
    public long PartialLength => Arguments[0];

    /// <summary>Whether the blocks need their <see cref="Block.Output"/>, and fill all of it. At most one round of a job does.</summary>
    public bool WritesOutput => Arguments[1] != 0;

    /// <summary>Folds the next block's partial result into the total, which starts as zeros.</summary>
    public void Merge(LongArray<double> total, LongArray<double> partial) => throw new NotImplementedException(Kind.ToString());
}

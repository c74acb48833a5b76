using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>The preconditioner as the blocks use it. It goes to each node once in its round.</summary>
internal sealed record Broadcast(LongArray<double> Values);

/// <summary>The long scaling as a job uses it: multiplied by 2^Exponent, which brings it near 1.</summary>
internal readonly record struct LongScaling(ScalingMode Mode, int Exponent)
{
    public bool IsPresent => Mode != ScalingMode.None;
}

/// <summary>
/// One request to all blocks, as plain data. A block's answer, its partial result, is a pure function of the round
/// and of the block, so it can be redone anywhere at any time.
/// </summary>
internal abstract class Round
{
    public LongScaling Scaling { get; set; }

    /// <summary>The short data that travels with the round each time. Each kind of round says what is in it.</summary>
    public virtual LongArray<double> Operand { get; set; }

    public Broadcast? Broadcast { get; set; }

    /// <summary>Doubles in one block's partial result.</summary>
    public abstract long PartialLength { get; }

    /// <summary>Whether the blocks fill their slices of the long output. On nodes, one round of a job may.</summary>
    public virtual bool WritesOutput => false;

    /// <summary>Folds the next block's partial result into the total, which starts as zeros.</summary>
    public virtual void Merge(LongArray<double> total, LongArray<double> partial) =>
        Add(total, partial, PartialLength, limbs: 1);

    /// <summary>total += partial, for so many numbers whose limbs lie that same length apart.</summary>
    protected static void Add(LongArray<double> total, LongArray<double> partial, long length, int limbs)
    {
        VectorGroup source = new(partial, length, limbs, width: 1);
        VectorGroup target = new(total, length, limbs, width: 1);
        SumKernel.Add(source, target, length);
    }
}

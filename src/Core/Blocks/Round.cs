using Plumb.Kernels;

namespace Plumb.Blocks;

internal enum RoundKind
{
    /// <summary>Finds the first value that is not finite, and the size of the long vectors.</summary>
    Inspect,
    Fingerprint,

    /// <summary>S = A·G.</summary>
    Sketch,

    /// <summary>X = W*·W for dense blocks, where W = A*·P⁻*; or without a broadcast, A·A*.</summary>
    Gram,

    /// <summary>r = b + A*·h and g = A·r, or a part of that.</summary>
    Product,

    /// <summary>The squared norms of the rows of W, for dense blocks.</summary>
    Leverage,
}

/// <summary>What a round takes and gives.</summary>
[Flags]
internal enum RoundParts
{
    None = 0,

    /// <summary>The long vectors b.</summary>
    Vectors = 1,

    /// <summary>Each complex vector counts as two real ones.</summary>
    SplitVectors = 2,

    /// <summary>A*·h. For an inspection, the entries of A.</summary>
    Adjoint = 4,

    /// <summary>g = A·r.</summary>
    Forward = 8,

    /// <summary>The norms of r and of A*·h.</summary>
    Norms = 16,
}

/// <summary>The preconditioner as the blocks use it. It never changes, so a worker needs each id only once.</summary>
internal sealed record Broadcast(Guid Id, LongArray<double> Values);

/// <summary>The long scaling as a job uses it: multiplied by 2^Exponent, which brings it near 1.</summary>
internal readonly record struct LongScaling(ScalingMode Mode, int Exponent);

/// <summary>
/// One request to all blocks. A block's answer is a pure function of the round and of the block, so it can be
/// redone anywhere at any time. A copy with the same kind, arguments, operand and broadcast is the same round.
/// </summary>
internal sealed class Round
{
    public const int ArgumentCount = 12;

    public RoundKind Kind { get; set; }

    /// <summary>The properties below, as plain numbers for the wire.</summary>
    public long[] Arguments { get; } = new long[ArgumentCount];

    /// <summary>The round's own short data. For a product: each vector's factor on loading, then on storing, then h unless that is broadcast.</summary>
    public LongArray<double> Operand { get; set; }

    public Broadcast? Broadcast { get; set; }

    /// <summary>Doubles in one block's partial result.</summary>
    public long PartialLength { get => Arguments[0]; set => Arguments[0] = value; }

    public LongOutput Output { get => (LongOutput)Arguments[1]; set => Arguments[1] = (long)value; }

    /// <summary>Whether the blocks need their <see cref="Block.Output"/>, and fill all of it. At most one round of a job does.</summary>
    public bool WritesOutput => Output != LongOutput.None;

    public RoundParts Parts { get => (RoundParts)Arguments[2]; set => Arguments[2] = (long)value; }

    /// <summary>The precision: doubles for each number of g. The numbers of h and r have at most two.</summary>
    public int Limbs { get => (int)Arguments[3]; set => Arguments[3] = value; }

    public GroupLayout Layout
    {
        get => new((int)Arguments[4], (int)Arguments[5], (int)Arguments[6]);
        set => (Arguments[4], Arguments[5], Arguments[6]) = (value.Rows, value.Vectors, value.Width);
    }

    public LongScaling Scaling
    {
        get => new((ScalingMode)Arguments[7], (int)Arguments[8]);
        set => (Arguments[7], Arguments[8]) = ((long)value.Mode, value.Exponent);
    }

    public SketchMatrix Sketch
    {
        get => new(Arguments[9] < 0 ? null : (SketchKind)Arguments[9], (int)Arguments[10], new((ulong)Arguments[11]));
        set => (Arguments[9], Arguments[10], Arguments[11]) = ((long?)value.Kind ?? -1, value.Size, (long)value.Random.Key);
    }

    /// <summary>Where the norms start in a product's partial result, after g.</summary>
    public long NormsStart => Has(RoundParts.Forward) ? Limbs * Layout.LimbLength : 0;

    public bool Has(RoundParts part) => (Parts & part) != 0;

    /// <summary>Folds the next block's partial result into the total, which starts as zeros.</summary>
    public void Merge(LongArray<double> total, LongArray<double> partial)
    {
        if (Kind == RoundKind.Inspect)
        {
            new Inspection(total).Merge(new Inspection(partial));
        }
        else if (Kind == RoundKind.Fingerprint)
        {
            for (int i = 0; i < PartialLength; i++)
                total.Cast<ulong>()[i] += partial.Cast<ulong>()[i];
        }
        else
        {
            long extended = Kind == RoundKind.Product ? NormsStart : 0;
            if (extended > 0)
                SumKernel.Add(new(partial, Layout.LimbLength, Limbs, 1), new(total, Layout.LimbLength, Limbs, 1), Layout.LimbLength);
            SumKernel.Add(new(partial.Slice(extended), 0, 1, 1), new(total.Slice(extended), 0, 1, 1), PartialLength - extended);
        }
    }
}

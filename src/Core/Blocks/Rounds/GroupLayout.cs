using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// How a round lays out real vectors of the short side: in groups of Width, one after another.
/// The first limbs of all groups come before the second ones.
/// </summary>
internal readonly record struct GroupLayout(int Rows, int Vectors, int Width)
{
    public int Groups => (Vectors + Width - 1) / Width;

    /// <summary>Doubles in one limb of one group.</summary>
    public long GroupLength => VectorGroup.Pad(Rows) * Width;

    /// <summary>Doubles in one limb of all groups.</summary>
    public long LimbLength => Groups * GroupLength;

    /// <summary>The length of a list with one number for each vector.</summary>
    public long ListLength => VectorGroup.Pad(Groups * Width);

    /// <summary>The length of the two squared norms of all vectors.</summary>
    public long NormsLength => Groups * GroupNormsLength;

    private long GroupNormsLength => 2L * ResidualStep.NormSlots(Width);

    public VectorGroup Group(LongArray<double> values, int group, int limbs) =>
        new(values.Slice(group * GroupLength), LimbLength, limbs, Width);

    public LongArray<double> Norms(LongArray<double> norms, int group) => norms.Slice(group * GroupNormsLength);

    /// <summary>Where the first limb of a vector's entry is.</summary>
    public long Offset(int row, int vector) => (vector / Width * GroupLength) + ((long)row * Width) + (vector % Width);
}

using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>How a round lays out real vectors of the short side: in groups of Width, one panel a group, the limbs outermost.</summary>
internal readonly record struct GroupLayout(int Rows, int Vectors, int Width)
{
    public int Groups => (Vectors + Width - 1) / Width;

    public long GroupLength => VectorGroup.Pad(Rows) * Width;

    public long LimbLength => Groups * GroupLength;

    /// <summary>The length of a list with one number for each vector.</summary>
    public long ListLength => VectorGroup.Pad(Groups * Width);

    /// <summary>The length of the two squared norms of all vectors.</summary>
    public long NormsLength => Groups * 2L * ResidualStep.NormSlots(Width);

    public VectorGroup Group(LongArray<double> values, int group, int limbs) => new(values.Slice(group * GroupLength), LimbLength, limbs, Width);

    public LongArray<double> Norms(LongArray<double> norms, int group) => norms.Slice(group * 2L * ResidualStep.NormSlots(Width));

    /// <summary>Where a vector's first entry is; the others follow Width apart.</summary>
    public long Start(int vector) => (vector / Width * GroupLength) + (vector % Width);
}

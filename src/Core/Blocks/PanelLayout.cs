using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>How a round lays out real vectors of the short side: in groups of Width, one panel a group, the planes outermost.</summary>
internal readonly record struct PanelLayout(int Rows, int Vectors, int Width)
{
    public int Groups => (Vectors + Width - 1) / Width;

    public long GroupLength => Panel.Pad(Rows) * Width;

    public long PlaneLength => Groups * GroupLength;

    /// <summary>The length of a list with one number for each vector.</summary>
    public long ListLength => Panel.Pad(Groups * Width);

    /// <summary>The length of the two squared norms of all vectors.</summary>
    public long NormsLength => Groups * 2L * ResidualStep.NormSlots(Width);

    public Panel Group(LongArray<double> values, int group, int planes) => new(values.Slice(group * GroupLength), PlaneLength, planes, Width);

    public LongArray<double> Norms(LongArray<double> norms, int group) => norms.Slice(group * 2L * ResidualStep.NormSlots(Width));

    /// <summary>Where a vector's first entry is; the others follow Width apart.</summary>
    public long Start(int vector) => (vector / Width * GroupLength) + (vector % Width);
}

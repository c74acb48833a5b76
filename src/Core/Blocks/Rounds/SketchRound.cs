using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Asks for S = A·G, with the columns of S in the given layout.</summary>
internal sealed class SketchRound(SketchMatrix g, GroupLayout layout) : Round
{
    public SketchMatrix G => g;

    public GroupLayout Layout => layout;

    public override long PartialLength => layout.LimbLength;
}

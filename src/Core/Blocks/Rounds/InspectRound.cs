using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>Asks for an <see cref="Inspection"/> of the long scaling, if any, and of the inputs named.</summary>
internal sealed class InspectRound(bool readsMatrix, bool readsVectors, int vectorCount) : Round
{
    public bool ReadsMatrix => readsMatrix;

    public bool ReadsVectors => readsVectors;

    public int VectorCount => vectorCount;

    public override long PartialLength => Inspection.Length(vectorCount);

    public override void Merge(LongArray<double> total, LongArray<double> partial) =>
        new Inspection(total).Merge(new Inspection(partial));
}

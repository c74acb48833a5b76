using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Asks for two 64-bit sums, for the matrix and for the long scaling, of a hash of each nonzero value with its place.
/// They do not depend on the layout, the format or the partition.
/// </summary>
internal sealed class FingerprintRound : Round
{
    /// <summary>An operator has no values, so its product with this short vector stands in for them.</summary>
    public VectorGroup Probe => new(Operand, 0, limbs: 1, width: 1);

    public override long PartialLength => 2;

    public static ref ulong MatrixSum(LongArray<double> result) => ref result.Cast<ulong>()[0];

    public static ref ulong ScalingSum(LongArray<double> result) => ref result.Cast<ulong>()[1];

    public override void Merge(LongArray<double> total, LongArray<double> partial)
    {
        MatrixSum(total) += MatrixSum(partial);
        ScalingSum(total) += ScalingSum(partial);
    }
}

using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// Asks how far A*·h cancels, in each column by itself: the size of the sum, over the size of its terms. No scale,
/// weight or unit changes that. The operand has real vectors h in double-double, one to a group, and then the sizes
/// that their entries count with.
/// </summary>
internal sealed class RemainderRound(GroupLayout layout) : Round
{
    public GroupLayout Layout => layout;

    public override long PartialLength => VectorGroup.Pad(2L * layout.Vectors);

    /// <summary>Of those ratios.</summary>
    public static ref double SumOfSquares(LongArray<double> result, int vector) => ref result[2L * vector];

    /// <summary>The columns that have any terms and are not left out.</summary>
    public static ref double Columns(LongArray<double> result, int vector) => ref result[(2L * vector) + 1];

    public VectorGroup H(int vector) => layout.Group(Operand, vector, limbs: 2);

    public Span<double> Sizes(int vector) =>
        Operand.Span((2 * layout.LimbLength) + layout.Offset(0, vector), layout.Rows);
}

using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// A round about W = A*·Z, on some rows of A and for an upper triangular Z. The operand lists those rows, and the
/// broadcast is Z. Without a broadcast W is A* itself.
/// </summary>
internal abstract class TriangleRound : Round
{
    /// <summary>The rows of A that take part, in the order of Z.</summary>
    public LongArray<long> Rows
    {
        get => Operand.Cast<long>();
        init => Operand = value.Cast<double>();
    }

    public int Order => (int)Rows.Length;

    /// <summary>0×0 if there is none.</summary>
    public MatrixView<T> Z<T>()
        where T : unmanaged => Broadcast is null ? default : Square<T>(Broadcast.Values);

    /// <summary>The values as a matrix of this round's order.</summary>
    public MatrixView<T> Square<T>(LongArray<double> values)
        where T : unmanaged => new(values.Cast<T>(), Order, Order, Order);
}

/// <summary>Asks for the upper triangle of W*·W. Sparse blocks can answer only without a Z.</summary>
internal sealed class GramRound(Field numbers) : TriangleRound
{
    public Field Field => numbers;

    public override long PartialLength => VectorGroup.Pad((long)numbers * Order * Order);
}

/// <summary>Asks dense blocks to write the squared norms of the rows of W to the long output.</summary>
internal sealed class LeverageRound : TriangleRound
{
    public override long PartialLength => 0;

    public override bool WritesOutput => true;
}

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
        get => Operand.Slice(0, Operand.Length - RestOfOperand).Cast<long>();
        init => Operand = value.Cast<double>();
    }

    public int Order => (int)Rows.Length;

    /// <summary>The doubles that follow the rows in the operand.</summary>
    protected virtual long RestOfOperand => 0;

    /// <summary>0×0 if there is none.</summary>
    public MatrixView<T> Z<T>()
        where T : unmanaged => Broadcast is null ? default : Square<T>(Broadcast.Values);

    /// <summary>The values as a matrix of this round's order.</summary>
    public MatrixView<T> Square<T>(LongArray<double> values)
        where T : unmanaged => new(values.Cast<T>(), Order, Order, Order);
}

/// <summary>Asks for the upper triangle of W*·W. Sparse blocks can answer only without a Z.</summary>
/// <param name="numbers">The field of W.</param>
/// <param name="rider">
/// A plain product that shares the pass. Its operand and its partial result follow this round's own.
/// </param>
internal sealed class GramRound(Field numbers, ProductRound? rider = null) : TriangleRound
{
    public Field Field => numbers;

    public ProductRound? Rider => rider;

    /// <summary>Whether single precision will do, once W is formed.</summary>
    public bool IsRough { get; init; }

    public override LongArray<double> Operand
    {
        get;
        set
        {
            field = value;
            rider?.Operand = value.Slice(value.Length - RestOfOperand);
        }
    }

    public override long PartialLength => SquareLength + (rider?.PartialLength ?? 0);

    protected override long RestOfOperand => rider?.MultipliersLength ?? 0;

    private long SquareLength => VectorGroup.Pad((long)numbers * Order * Order);

    public LongArray<double> OfRider(LongArray<double> result) => result.Slice(SquareLength);
}

/// <summary>Asks dense blocks to write the squared norms of the rows of W to the long output.</summary>
internal sealed class LeverageRound : TriangleRound
{
    public override long PartialLength => 0;

    public override bool WritesOutput => true;
}

using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>An operator is one tile. It takes one vector at a time, and gives only the first limb.</summary>
internal sealed class OperatorTiles(ScratchBuffer result, ScratchBuffer work) : ColumnTiles
{
    private OperatorData? _operator;

    /// <summary>Ends the wait for an operator that another job is applying.</summary>
    public CancellationToken Cancellation { get; set; }

    public override int ChunkColumns(MatrixData matrix, int width) => (int)matrix.Columns;

    public override void Load(MatrixData matrix, long start, int count, Sweeps sweeps) =>
        _operator = (OperatorData)matrix;

    public override void Unload() => (_operator, Cancellation) = (null, default);

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) =>
        Apply(transposed: true, h, t);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup c) =>
        Apply(transposed: false, r, c);

    private void Apply(bool transposed, VectorGroup x, VectorGroup y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Width, 1);
        OperatorData data = _operator!;
        int rows = (int)data.Rows * (int)data.Field;
        int columns = (int)data.Columns;
        (int from, int to) = transposed ? (rows, columns) : (columns, rows);
        VectorGroup product = result.TakeGroup(to, y.Limbs, 1);
        product.Clear(to);
        data.Apply(transposed, x.Values.Span(0, from), product.Values.Span(0, to), work, Cancellation);
        SumKernel.Add(product, y, to);
    }
}

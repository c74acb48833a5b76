using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>Columns of the test matrix that take no memory.</summary>
internal sealed class PaperData(PaperMatrix matrix, long firstColumn, long count) : MatrixData([])
{
    public PaperMatrix Matrix { get; } = matrix;

    public long FirstColumn { get; } = firstColumn;

    public override MatrixShape Shape =>
        new(Matrix.Rows, count, Field.Real, MatrixKind.Generated, count * Matrix.EntriesPerColumn);

    public override MatrixData Read(Axis axis, long start, long count)
    {
        if (axis != Axis.Columns)
            throw new InvalidInputException("operator:paper can only stand for the matrix");
        return new PaperData(Matrix, FirstColumn + start, count);
    }

    public override DenseView ToDense()
    {
        using MatrixData entries = new PaperEntries(Matrix).Read(Axis.Columns, FirstColumn, Columns);
        return entries.ToDense();
    }
}

using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>The test matrix as stored entries: sparse, or dense for its dense variant.</summary>
internal sealed class PaperEntries(PaperMatrix matrix) : IMatrixSource
{
    private const int Step = 1 << 16;

    public MatrixShape Shape { get; } = matrix.ETransposed is null
        ? new(matrix.Rows, matrix.Columns, Field.Real, MatrixKind.Sparse, matrix.Columns * matrix.EntriesPerColumn)
        : new(matrix.Rows, matrix.Columns, Field.Real, MatrixKind.Dense, matrix.Columns * matrix.Rows);

    public MatrixData Read(Axis axis, long start, long count)
    {
        if (Shape.Kind == MatrixKind.Dense)
            return new DenseData(axis == Axis.Columns ? Dense(0, matrix.Rows, start, count) : Dense((int)start, (int)count, 0, matrix.Columns).Transposed);
        return axis == Axis.Columns ? Sparse(start, count) : Sparse(0, matrix.Columns).Read(axis, start, count);
    }

    public void Dispose()
    {
    }

    private SparseData Sparse(long start, long count)
    {
        int perColumn = matrix.EntriesPerColumn;
        LongArray<long> starts = LongArray.Allocate<long>(count + 1);
        LongArray<int> indices = LongArray.Allocate<int>(count * perColumn);
        LongArray<double> values = LongArray.Allocate<double>(count * perColumn);
        using ScratchBuffer structure = new(), entries = new();
        for (long j = 0; j < count; j += Step)
        {
            SparseColumns band = matrix.Band(start + j, (int)Math.Min(Step, count - j), structure, entries);
            band.Indices.Span().CopyTo(indices.Span(j * perColumn, band.Count * perColumn));
            band.Values.Span().CopyTo(values.Span(j * perColumn, band.Count * perColumn));
        }

        for (long j = 0; j <= count; j++)
            starts[j] = j * perColumn;
        return new SparseData(Axis.Columns, matrix.Rows, Field.Real, starts, indices, values);
    }

    private DenseView Dense(int top, int rows, long start, long count)
    {
        const int Rank = PaperMatrix.LowRank;
        DenseView dense = DenseView.Allocate(Field.Real, rows, count);
        MatrixView<double> eTransposed = new(matrix.ETransposed!.Value.Values.Slice(top * Rank), Rank, rows, Rank);
        using ScratchBuffer structure = new(), entries = new();
        for (long first = 0; first < count; first += Step)
        {
            int columns = (int)Math.Min(Step, count - first);
            MatrixView<double> target = new(dense.Values.Slice(first * rows), rows, columns, rows);
            MatrixView<double> f = new(matrix.F(start + first, columns, structure, entries).Values, Rank, columns, Rank);
            Gemm.Multiply(1, eTransposed, Op.Adjoint, f, Op.None, 0, target, 1);
            SparseColumns band = matrix.Band(start + first, columns, structure, entries);
            for (int j = 0; j < columns; j++)
            {
                for (long p = band.Starts[j]; p < band.Starts[j + 1]; p++)
                {
                    if ((uint)(band.Indices[p] - top) < (uint)rows)
                        target[band.Indices[p] - top, j] += band.Values[p];
                }
            }
        }

        return dense;
    }
}

using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Operators;

/// <summary>The test matrix as stored entries: sparse, or dense for its dense variant.</summary>
internal sealed class PaperEntries(PaperMatrix matrix) : IMatrixSource
{
    /// <summary>Columns made at a time, which bounds the scratch memory at about 8 MiB.</summary>
    private const int ColumnsAtOnce = 1 << 16;

    public MatrixShape Shape { get; } = matrix.ETransposed is null
        ? new(matrix.Rows, matrix.Columns, Field.Real, MatrixKind.Sparse, matrix.Columns * matrix.EntriesPerColumn)
        : MatrixShape.Dense(matrix.Rows, matrix.Columns, Field.Real);

    public MatrixData Read(Axis axis, long start, long count) => (Shape.Kind, axis) switch
    {
        (MatrixKind.Dense, Axis.Columns) => new DenseData(Dense(0, matrix.Rows, start, count)),
        (MatrixKind.Dense, _) => new DenseData(Dense((int)start, (int)count, 0, matrix.Columns).Transposed),
        (_, Axis.Columns) => Sparse(start, count),
        _ => Sparse(0, matrix.Columns).Read(axis, start, count),
    };

    public void Dispose()
    {
    }

    /// <summary>Adds the rows of the band that the target has, which start at <paramref name="top"/>.</summary>
    private static void AddBand(SparseColumns band, int top, MatrixView<double> target)
    {
        for (int j = 0; j < target.Columns; j++)
        {
            for (long p = band.Starts[j]; p < band.Starts[j + 1]; p++)
            {
                int row = band.Indices[p] - top;
                if ((uint)row < (uint)target.Rows)
                    target[row, j] += band.Values[p];
            }
        }
    }

    private SparseData Sparse(long start, long count)
    {
        int perColumn = matrix.EntriesPerColumn;
        LongArray<long> starts = LongArray.Allocate<long>(count + 1);
        LongArray<int> indices = LongArray.Allocate<int>(count * perColumn);
        LongArray<double> values = LongArray.Allocate<double>(count * perColumn);
        using ScratchBuffer structure = new(), entries = new();
        for (long first = 0; first < count; first += ColumnsAtOnce)
        {
            int columns = (int)Math.Min(ColumnsAtOnce, count - first);
            SparseColumns band = matrix.Band(start + first, columns, structure, entries);
            band.Indices.Span().CopyTo(indices.Span(first * perColumn, columns * perColumn));
            band.Values.Span().CopyTo(values.Span(first * perColumn, columns * perColumn));
        }

        for (long j = 0; j <= count; j++)
            starts[j] = j * perColumn;
        return new SparseData(Axis.Columns, matrix.Rows, Field.Real, starts, indices, values);
    }

    /// <summary>E·F plus the band, in the given rows and columns.</summary>
    private DenseView Dense(int top, int rows, long start, long count)
    {
        const int Rank = PaperMatrix.LowRank;
        DenseView dense = DenseView.Allocate(Field.Real, rows, count);
        MatrixView<double> eTransposed = new(matrix.ETransposed!.Value.Values.Slice(top * Rank), Rank, rows, Rank);
        using ScratchBuffer structure = new(), entries = new();
        for (long first = 0; first < count; first += ColumnsAtOnce)
        {
            int columns = (int)Math.Min(ColumnsAtOnce, count - first);
            MatrixView<double> target = new(dense.Values.Slice(first * rows), rows, columns, rows);
            LongArray<double> valuesOfF = matrix.F(start + first, columns, structure, entries).Values;
            MatrixView<double> f = new(valuesOfF, Rank, columns, Rank);
            Gemm.Multiply(1, eTransposed, Op.Adjoint, f, Op.None, 0, target, threads: 1);
            AddBand(matrix.Band(start + first, columns, structure, entries), top, target);
        }

        return dense;
    }
}

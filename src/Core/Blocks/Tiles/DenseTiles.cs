using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>A dense chunk is one tile. It is used where it lies, unless it is complex and stored by rows.</summary>
internal sealed class DenseTiles(ScratchBuffer copy, ScratchBuffer sums) : EntryTiles
{
    public const int MostColumns = 1024;

    // Doubles in a chunk, both within the second-level cache. GEMM and strided rows need more to pay for their set-up.
    private const int StreamedChunk = 12_288;
    private const int PackedChunk = 65_536;

    private DenseView _chunk;
    private Lookahead _ahead;

    /// <summary>The chunk as a column-major real matrix, or its transpose as one.</summary>
    private MatrixView<double> _stored;
    private bool _isTransposed;

    public static long PackedColumns(long realRows) => Math.Clamp(PackedChunk / realRows, 128, MostColumns);

    public override int ChunkColumns(MatrixData matrix, int width)
    {
        DenseView view = ((DenseData)matrix).View;
        long rows = view.Rows * (int)view.Field;
        long columns = width == 1 && view.RowStride == 1
            ? Math.Clamp(StreamedChunk / rows, 16, MostColumns)
            : PackedColumns(rows);
        return (int)columns & -VectorGroup.Padding;
    }

    public override void Load(MatrixData matrix, long start, int count, int sweeps)
    {
        _chunk = ((DenseData)matrix).View.SliceColumns(start, count);
        bool isByColumns = _chunk.RowStride == 1;
        _isTransposed = !isByColumns && _chunk.Field == Field.Real;
        _stored = _isTransposed ? new(_chunk.Values, count, (int)_chunk.Rows, _chunk.RowStride) : ColumnMajor();

        // While this chunk is worked on from the cache, the next one comes in at an even pace.
        int bytesPerEntry = Math.Max(1, sizeof(double) / Math.Max(1, sweeps));
        _ahead = Lookahead.After(_chunk.Values, isByColumns ? bytesPerEntry : 0);
    }

    public override void Unload()
    {
        _chunk = default;
        _stored = default;
    }

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) =>
        MultiplyStored(transposed: !_isTransposed, h, t);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup c) =>
        MultiplyStored(transposed: _isTransposed, r, c);

    public override void Sketch(SketchRows g, MatrixView<double> s) =>
        SketchScatter.Add(_isTransposed ? ColumnMajor() : _stored, g, s);

    /// <summary>y += M·x or Mᵀ·x, for the stored matrix M.</summary>
    private void MultiplyStored(bool transposed, VectorGroup x, VectorGroup y)
    {
        if (y.Width > 1)
        {
            // A group lies in memory as the transpose of its vectors, so the product is transposed too.
            ArgumentOutOfRangeException.ThrowIfNotEqual(y.Limbs, 1);
            (int from, int to) = transposed ? (_stored.Rows, _stored.Columns) : (_stored.Columns, _stored.Rows);
            Op op = transposed ? Op.None : Op.Adjoint;
            Gemm.Multiply(1, x.AsMatrix(from), Op.None, _stored, op, 1, y.AsMatrix(to), threads: 1);
            return;
        }

        if (transposed)
            DenseProducts.MultiplyTransposed(_stored, x, y, sums, _ahead);
        else
            DenseProducts.Multiply(_stored, x, y, sums, _ahead);
        _ahead = _ahead with { Start = _ahead.Start + (nint)(_stored.Values.Length * _ahead.BytesPerEntry) };
    }

    private MatrixView<double> ColumnMajor()
    {
        int rows = (int)_chunk.Rows * (int)_chunk.Field;
        int columns = (int)_chunk.Columns;
        if (_chunk.RowStride == 1)
            return new(_chunk.Values, rows, columns, Math.Max(rows, _chunk.Offset(0, 1)));
        LongArray<double> values = copy.Take<double>((long)rows * columns);
        _chunk.CopyTo(DenseView.ColumnMajor(values, _chunk.Field, _chunk.Rows, columns));
        return new(values, rows, columns, rows);
    }
}

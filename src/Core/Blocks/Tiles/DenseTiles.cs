using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

internal sealed class DenseTiles(ScratchBuffer copy, ScratchBuffer sums) : EntryTiles
{
    private DenseView _chunk;
    private MatrixView<double> _stored;
    private bool _isTransposed;
    private Lookahead _ahead;

    public override int ChunkColumns(MatrixData piece, int width)
    {
        DenseView view = ((DenseData)piece).View;
        long rows = view.Rows * (int)view.Field;
        long columns = width > 1 || view.RowStride != 1 ? Math.Clamp(65_536 / rows, 128, 1024) : Math.Clamp(12_288 / rows, 16, 1024);
        return (int)columns & -VectorGroup.Padding;
    }

    public override void Load(MatrixData piece, long start, int count, int halves)
    {
        _chunk = ((DenseData)piece).View.SliceColumns(start, count);
        _isTransposed = _chunk.RowStride != 1 && _chunk.Field == Field.Real;
        _stored = _isTransposed ? new(_chunk.Values, count, (int)_chunk.Rows, _chunk.RowStride) : ColumnMajor();

        // While this chunk is worked on from the cache, the next one comes in at an even pace.
        _ahead = _chunk.RowStride == 1 ? Lookahead.After(_chunk.Values, Math.Max(1, sizeof(double) / Math.Max(1, halves))) : Lookahead.After(_chunk.Values, 0);
    }

    public override void Unload() => (_chunk, _stored) = (default, default);

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) => Apply(transposed: true, h, t);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup g) => Apply(transposed: false, r, g);

    public override void Sketch(SketchRows g, MatrixView<double> s) => SketchScatter.Add(_isTransposed ? ColumnMajor() : _stored, g, s);

    private void Apply(bool transposed, VectorGroup x, VectorGroup y)
    {
        bool flip = transposed != _isTransposed;
        if (y.Width > 1)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(y.Limbs, 1);
            (int from, int to) = flip ? (_stored.Rows, _stored.Columns) : (_stored.Columns, _stored.Rows);
            Gemm.Multiply(1, x.AsMatrix(from), Op.None, _stored, flip ? Op.None : Op.Adjoint, 1, y.AsMatrix(to), 1);
            return;
        }

        if (flip)
            DenseProducts.MultiplyTransposed(_stored, x, y, sums, _ahead);
        else
            DenseProducts.Multiply(_stored, x, y, sums, _ahead);
        _ahead = _ahead with { Start = _ahead.Start + (nint)(_stored.Values.Length * _ahead.BytesPerEntry) };
    }

    private MatrixView<double> ColumnMajor()
    {
        int rows = (int)_chunk.Rows * (int)_chunk.Field, columns = (int)_chunk.Columns;
        if (_chunk.RowStride == 1)
            return new(_chunk.Values, rows, columns, Math.Max(rows, _chunk.ColumnStride * (int)_chunk.Field));
        LongArray<double> values = copy.Take<double>((long)rows * columns);
        _chunk.CopyTo(DenseView.ColumnMajor(values, _chunk.Field, _chunk.Rows, columns));
        return new(values, rows, columns, rows);
    }
}

using Plumb.Data;
using Plumb.Kernels;
using Plumb.Operators;

namespace Plumb.Blocks;

/// <summary>The test matrix, generated a chunk at a time. Its dense variant is applied as sparse plus E·F.</summary>
internal sealed class PaperTiles(Func<ScratchBuffer> newBuffer) : SparseTiles
{
    /// <summary>Each tile of the dense variant costs a product with E, so its tiles are longer.</summary>
    private const int LowRankTileColumns = 8192;

    private readonly ScratchBuffer _bandValues = newBuffer();
    private readonly ScratchBuffer _bandStructure = newBuffer();
    private readonly ScratchBuffer _fValues = newBuffer();
    private readonly ScratchBuffer _fStructure = newBuffer();
    private readonly ScratchBuffer _inner = newBuffer();
    private SparseColumns? _eTransposed;
    private SparseColumns _f;

    public override int TileColumns(int width) => _eTransposed is null ? base.TileColumns(width) : LowRankTileColumns;

    public override void Load(MatrixData matrix, long start, int count, Sweeps sweeps)
    {
        var data = (PaperData)matrix;
        Chunk = data.Matrix.Band(data.FirstColumn + start, count, _bandStructure, _bandValues);
        _eTransposed = data.Matrix.ETransposed;
        if (_eTransposed is not null)
            _f = data.Matrix.F(data.FirstColumn + start, count, _fStructure, _fValues);
    }

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t)
    {
        base.MultiplyTransposed(first, count, h, t);
        if (_eTransposed is { } e)
            Chain(e, _f.Slice(first, count), h, t);
    }

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup c)
    {
        base.Multiply(first, count, r, c);
        if (_eTransposed is { } e)
            Chain(_f.Slice(first, count), e, r, c);
    }

    public override void Sketch(SketchRows g, MatrixView<double> s)
    {
        base.Sketch(g, s);
        if (_eTransposed is not { } e)
            return;

        // S += E·(F·G).
        MatrixView<double> fg = new(_inner.Take<double>((long)e.Rows * s.Columns), e.Rows, s.Columns, e.Rows);
        fg.Clear();
        SketchScatter.Add(_f, g, fg);
        MatrixView<double> eTransposed = new(e.Values, e.Rows, e.Count, e.Rows);
        Gemm.Multiply(1, eTransposed, Op.Adjoint, fg, Op.None, 1, s.Block(0, 0, e.Count, s.Columns), threads: 1);
    }

    /// <summary>y += secondᵀ·(first·x).</summary>
    private void Chain(SparseColumns first, SparseColumns second, VectorGroup x, VectorGroup y)
    {
        VectorGroup inner = _inner.TakeGroup(first.Rows, y.Limbs, y.Width);
        inner.Clear(first.Rows);
        SparseProducts.Multiply(first, x, inner);
        SparseProducts.MultiplyTransposed(second, inner, y);
    }
}

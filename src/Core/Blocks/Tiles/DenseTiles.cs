using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Blocks;

/// <summary>
/// A dense chunk is one tile. It is used where it lies, unless it is complex and stored by rows, or its columns are
/// too short to fill registers.
/// </summary>
internal sealed class DenseTiles(Func<ScratchBuffer> newBuffer) : EntryTiles
{
    public const int MostColumns = 1024;

    /// <summary>With up to so many rows, a heavy sweep gains more by long runs than turning a chunk costs.</summary>
    public const int MostTurnedRows = 28;

    // Doubles in a chunk, all within the second-level cache. GEMM and strided rows need more to pay for their set-up.
    private const int StreamedChunk = 12_288;
    private const int StridedChunk = 49_152;
    private const int PackedChunk = 65_536;

    /// <summary>Memory delivers a row in shorter runs than this too slowly.</summary>
    private const int ShortestRun = 192;

    private readonly ScratchBuffer _copy = newBuffer();
    private readonly ScratchBuffer _sums = newBuffer();
    private readonly TermBounds _ofColumns = new(newBuffer());
    private readonly TermBounds _ofRows = new(newBuffer());

    private DenseView _chunk;

    /// <summary>The chunk as a column-major real matrix, or its transpose as one.</summary>
    private MatrixView<double> _stored;
    private bool _isTransposed;
    private bool _isBiased;
    private int _sweeps;

    // While this chunk is worked on from the cache, the next one comes in at an even pace.
    private Lookahead _aheadOfVector;
    private Prefetcher _aheadOfGroup;

    public static long PackedColumns(long realRows) => Math.Clamp(PackedChunk / realRows, 128, MostColumns);

    private int RealRows => (int)_chunk.Rows * (int)_chunk.Field;

    public override int ChunkColumns(MatrixData matrix, int width)
    {
        DenseView view = ((DenseData)matrix).View;
        long rows = view.Rows * (int)view.Field;
        long columns = width switch
        {
            1 when view.RowStride == 1 => Math.Clamp(StreamedChunk / rows, 16, MostColumns),
            1 => Math.Clamp(StridedChunk / rows, ShortestRun, MostColumns),
            GroupProducts.Width => GroupProducts.MostTerms,
            _ => PackedColumns(rows),
        };
        return (int)columns & -VectorGroup.Padding;
    }

    public override void Load(MatrixData matrix, long start, int count, Sweeps sweeps)
    {
        _chunk = ((DenseData)matrix).View.SliceColumns(start, count);
        _isBiased = false;
        bool isByColumns = _chunk.RowStride == 1;
        if (!isByColumns && _chunk.Field == Field.Real)
            (_stored, _isTransposed) = (new(_chunk.Values, count, RealRows, _chunk.RowStride), true);
        else if (sweeps is { Width: 1, IsHeavy: true } && isByColumns && RealRows <= MostTurnedRows)
            (_stored, _isTransposed) = (Turned(ColumnMajor()), true);
        else
            (_stored, _isTransposed) = (ColumnMajor(), false);

        if (sweeps.Width == 1)
            _aheadOfVector = LookaheadFor(sweeps.Count);
        if (sweeps.Width != GroupProducts.Width)
            return;
        _aheadOfGroup = new(_chunk);
        _sweeps = sweeps.Count;
        SpreadFetching();
    }

    public override void Unload()
    {
        _chunk = default;
        _stored = default;
    }

    /// <summary>
    /// Has this chunk's products with groups in two limbs take biased sums. The multipliers are those of the matrix
    /// that was factored: Aᵀ·h needs those of the rows, and A·r those of the columns.
    /// </summary>
    public void UseBiasedSums(LongArray<double>? rowMultipliers, LongArray<double>? columnMultipliers)
    {
        _isBiased = true;
        SpreadFetching();
        if (rowMultipliers is { } forRows)
            _ofColumns.Measure(DenseLines.Of(_stored, transposed: !_isTransposed), forRows);
        if (columnMultipliers is { } forColumns)
            _ofRows.Measure(DenseLines.Of(_stored, transposed: _isTransposed), forColumns);
    }

    /// <summary>c += A·r in at most so many rows, for a narrow group.</summary>
    public void MultiplyLeadingRows(int rows, VectorGroup r, VectorGroup c)
    {
        DenseLines leading = DenseLines.Of(_stored, _isTransposed).Lines(0, Math.Min(rows, RealRows));
        GroupProducts.Multiply(leading, r, c, _isBiased ? _ofRows : null, ref _aheadOfGroup);
    }

    public override void MultiplyTransposed(int first, int count, VectorGroup h, VectorGroup t) =>
        MultiplyStored(transposed: !_isTransposed, h, t, _isBiased ? _ofColumns : null);

    public override void Multiply(int first, int count, VectorGroup r, VectorGroup c) =>
        MultiplyStored(transposed: _isTransposed, r, c, _isBiased ? _ofRows : null);

    public override void Sketch(SketchRows g, MatrixView<double> s) =>
        SketchScatter.Add(_isTransposed ? ColumnMajor() : _stored, g, s);

    /// <summary>y += M·x or Mᵀ·x, for the stored matrix M.</summary>
    private void MultiplyStored(bool transposed, VectorGroup x, VectorGroup y, TermBounds? bounds)
    {
        if (y.Width == 1)
            MultiplyVector(transposed, x, y);
        else if (y.Width == GroupProducts.Width)
            GroupProducts.Multiply(DenseLines.Of(_stored, transposed), x, y, bounds, ref _aheadOfGroup);
        else
            MultiplyByGemm(transposed, x, y);
    }

    private void MultiplyVector(bool transposed, VectorGroup x, VectorGroup y)
    {
        if (transposed)
            DenseProducts.MultiplyTransposed(_stored, x, y, _sums, _aheadOfVector);
        else
            DenseProducts.Multiply(_stored, x, y, _sums, _aheadOfVector);
        _aheadOfVector = _aheadOfVector.After(_stored);
    }

    /// <summary>A group lies in memory as the transpose of its vectors, so the product is transposed too.</summary>
    private void MultiplyByGemm(bool transposed, VectorGroup x, VectorGroup y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Limbs, 1);
        (int from, int to) = transposed ? (_stored.Rows, _stored.Columns) : (_stored.Columns, _stored.Rows);
        Op op = transposed ? Op.None : Op.Adjoint;
        Gemm.Multiply(1, x.AsMatrix(from), Op.None, _stored, op, 1, y.AsMatrix(to), threads: 1);
    }

    private void SpreadFetching()
    {
        long ofRows = GroupProducts.Calls(_stored.Rows, _stored.Columns, _isBiased);
        long ofColumns = GroupProducts.Calls(_stored.Columns, _stored.Rows, _isBiased);
        _aheadOfGroup.SpreadOver(_sweeps * Math.Min(ofRows, ofColumns));
    }

    private Lookahead LookaheadFor(int sweeps)
    {
        nint next = Lookahead.AddressAfter(_chunk);
        int bytesPerEntry = Math.Max(1, sizeof(double) / Math.Max(1, sweeps));
        if (_chunk.RowStride == 1)
            return new(next, bytesPerEntry);
        return _isTransposed ? new(next, bytesPerEntry, _chunk.RowStride * sizeof(double)) : new(next, 0);
    }

    private MatrixView<double> ColumnMajor()
    {
        int columns = (int)_chunk.Columns;
        if (_chunk.RowStride == 1)
            return new(_chunk.Values, RealRows, columns, Math.Max(RealRows, _chunk.Offset(0, 1)));

        LongArray<double> values = _copy.Take<double>((long)RealRows * columns);
        _chunk.CopyTo(DenseView.ColumnMajor(values, _chunk.Field, _chunk.Rows, columns));
        return new(values, RealRows, columns, RealRows);
    }

    /// <summary>The transpose, in a copy. Its columns are an odd count of cache lines apart, to share no set.</summary>
    private MatrixView<double> Turned(MatrixView<double> a)
    {
        long stride = VectorGroup.Pad(a.Columns) | VectorGroup.Padding;
        LongArray<double> values = _copy.Take<double>(stride * a.Rows);
        DenseView source = new(a.Values, Field.Real, a.Rows, a.Columns, rowStride: 1, a.Stride);
        source.CopyTo(new(values, Field.Real, a.Rows, a.Columns, stride, columnStride: 1));
        return new(values, a.Columns, a.Rows, stride);
    }
}

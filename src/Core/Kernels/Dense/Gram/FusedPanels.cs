using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// Walks a real W = Z*·A[rows, :]·diag(scale) a panel at a time. A is packed once, as it arrives from memory, and the
/// micro-kernel writes W already packed, in a form that serves as both sides of W·Wᵀ.
/// </summary>
internal unsafe ref struct FusedPanels
{
    /// <summary>How many slivers ahead of the arithmetic A is fetched.</summary>
    private const int Lead = 3;

    private readonly Operand _a;
    private readonly ReadOnlySpan<int> _rows;
    private readonly ReadOnlySpan<double> _scale;
    private readonly PackedTriangle _triangle;
    private readonly int _height;
    private readonly long _columns;

    /// <summary>One sliver of columns of A, with all its rows.</summary>
    private readonly double* _arrived;

    /// <summary>The panel's slivers of A[rows, :]·diag(scale).</summary>
    private readonly double* _chosen;

    private readonly double* _w;
    private long _first;
    private int _count;

    /// <summary>The panel's columns, with the zeros that fill its last sliver.</summary>
    private int _depth;

    public FusedPanels(DenseView a, ReadOnlySpan<int> rows, MatrixView<double> z, ReadOnlySpan<double> scale)
    {
        _a = new(a.Values.Pointer, a.ColumnStride, a.RowStride);
        (_height, _columns) = (checked((int)a.Rows), a.Columns);
        _rows = rows;
        _scale = scale;
        long arrived = a.Rows * BlockSizes.WidestSliver, panel = (long)BlockSizes.RoundUp(rows.Length, BlockSizes.WidestSliver) * BlockSizes.Depth;
        _arrived = PackingBuffers.Panels<double>(arrived + (2 * panel) + PackedTriangle.Room(z.Rows)).Pointer;
        _chosen = _arrived + arrived;
        _w = _chosen + panel;
        _triangle = new(z.Pointer, z.Stride, z.Rows, _w + panel);
    }

    public bool MoveNext()
    {
        _first += _count;
        _count = (int)Math.Min(BlockSizes.Depth, _columns - _first);
        _depth = BlockSizes.RoundUp(_count, BlockSizes.Sliver);
        for (int j = 0; _triangle.Bands == 0 && j < _count; j += BlockSizes.Sliver)
            Copy(j);
        for (int band = 0, end; _count > 0 && band < _triangle.Bands; band = end)
        {
            end = _triangle.EndOfRun(band);
            Multiply(band, end);
        }

        return _count > 0;
    }

    /// <summary>upper(X) += W·Wᵀ for this panel.</summary>
    public readonly void AddGram(double* x, long stride)
    {
        for (int top = 0, order = _rows.Length; top < order; top += BlockSizes.Rows)
        {
            MacroKernel grid = new() { Target = x + (top * (stride + 1)), Stride = stride, Rows = Math.Min(BlockSizes.Rows, order - top), Columns = order - top, Alpha = 1, Reach = 1, Slope = 1 };
            double* w = _w + ((long)top * _depth);
            grid.Add(w, w, _depth);
        }
    }

    /// <summary>Fills this panel's part of the squared norms of W's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void WriteNorms(Span<double> norms)
    {
        int sliver = BlockSizes.Sliver;
        for (int j = 0; j < _count; j++)
        {
            Vector256<double> sum = default;
            for (int i = 0; i < _rows.Length; i += 4)
            {
                Vector256<double> entries = Vector256.Load(_w + ((long)(i & -sliver) * _depth) + (j * sliver) + (i & (sliver - 1)));
                sum += entries * entries;
            }

            norms[(int)_first + j] = Vector256.Sum(sum);
        }
    }

    /// <summary>Computes some bands of the panel. The first run also packs A, and spreads its fetches among the tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Multiply(int firstBand, int endBand)
    {
        int sliver = BlockSizes.Sliver;
        bool packing = firstBand == 0, whole = packing && endBand == _triangle.Bands;
        int share = (_height + endBand - 1) / endBand;
        for (int j = 0; j < _count; j += sliver)
        {
            // When no later run needs it, every sliver takes the same place, and never leaves the first cache.
            double* right = whole ? _chosen : _chosen + ((long)j * _rows.Length);
            if (packing)
                Pack(_first + j, Math.Min(sliver, _count - j), right);
            for (int band = firstBand; band < endBand; band++)
            {
                if (packing)
                    Fetch(_first + j + (Lead * sliver), band * share, Math.Min(_height, (band + 1) * share));
                _triangle.Multiply(band, right, _w + (j * sliver), _depth * sliver);
            }
        }
    }

    /// <summary>With no triangle, W is the chosen rows themselves: a sliver of them only has to be turned on its side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Copy(int column)
    {
        int sliver = BlockSizes.Sliver;
        Pack(_first + column, Math.Min(sliver, _count - column), _chosen);
        for (int i = 0; i < _rows.Length; i += sliver)
        {
            Fetch(_first + column + sliver, i, i + sliver);
            Packing.Real(new(_chosen + (i * sliver), sliver, 1), Math.Min(sliver, _rows.Length - i), sliver, _w + ((long)i * _depth) + (column * sliver));
        }
    }

    /// <summary>Asks for as many cache lines of a sliver of A as these rows of it fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Fetch(long column, int top, int bottom)
    {
        long step = _a.DepthStep == 1 ? BlockSizes.Sliver : _a.DepthStep;
        double* address = _a.At(column, 0) + (top * step);
        for (int i = top; i < bottom; i++, address += step)
            CacheHint.Fetch(address);
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Pack(long column, int count, double* target)
    {
        nint sliver = BlockSizes.Sliver;
        Packing.Real(_a.From(column, 0), count, _height, _arrived);
        double* arrived = _arrived;
        Vector256<double> low = Vector256<double>.One, high = low;
        if (!_scale.IsEmpty)
        {
            double* scale = stackalloc double[BlockSizes.WidestSliver];
            for (int j = 0; j < BlockSizes.WidestSliver; j++)
                scale[j] = j < count ? _scale[(int)column + j] : 0;
            low = Vector256.Load(scale);
            high = Vector256.Load(scale + 4);
        }

        foreach (int row in _rows)
        {
            double* from = arrived + (row * sliver);
            (Vector256.Load(from) * low).Store(target);
            if (sliver == 8)
                (Vector256.Load(from + 4) * high).Store(target + 4);
            target += sliver;
        }
    }
}

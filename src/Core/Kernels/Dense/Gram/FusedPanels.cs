using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// Walks a real W = Z*·A[rows, :]·diag(scale) a panel of <see cref="BlockSizes.Depth"/> columns at a time. A is packed
/// once at most, and the micro-kernel writes W already packed, in a form that serves as both sides of W·Wᵀ. The next
/// panel of A is fetched all the while.
/// </summary>
/// <remarks>
/// A is real, in either order, and nothing outside it is read. <see cref="DenseGram"/> has checked the rows, Z and the
/// scale, and keeps them alive. All buffers are the thread's <see cref="PackingBuffers.Panels"/>, so a thread walks one
/// W at a time.
/// </remarks>
internal unsafe ref struct FusedPanels
{
    /// <summary>How many micro-panels ahead of the arithmetic A is brought into the first-level cache.</summary>
    private const int Lead = 2;

    /// <summary>Doubles in the 256-bit registers that scale and square here, at every width.</summary>
    private const int Quad = 4;

    /// <summary>Its lines are the columns of A.</summary>
    private readonly Operand _a;
    private readonly DenseView _view;

    private readonly ReadOnlySpan<int> _rows;
    private readonly ReadOnlySpan<double> _scale;
    private readonly PackedTriangle _triangle;
    private readonly int _height;

    /// <summary>Whether all rows are chosen, in their own order.</summary>
    private readonly bool _isInOrder;

    /// <summary>One micro-panel of columns of A, with all its rows.</summary>
    private readonly double* _arrived;

    /// <summary>The panel of A[rows, :]·diag(scale), in micro-panels of columns.</summary>
    private readonly double* _chosen;

    /// <summary>The panel of W, in micro-panels of rows.</summary>
    private readonly double* _w;

    // The panel's columns of A.
    private long _first;
    private int _count;

    /// <summary>The panel's columns, with the zeros that fill its last micro-panel.</summary>
    private int _depth;

    private Prefetcher _next;

    public FusedPanels(DenseView a, ReadOnlySpan<int> rows, MatrixView<double> z, ReadOnlySpan<double> scale)
    {
        _a = new(a.Values.Pointer, lineStep: a.ColumnStride, depthStep: a.RowStride);
        _height = checked((int)a.Rows);
        _view = a;
        _isInOrder = IsInOrder(rows, _height);
        _rows = rows;
        _scale = scale;

        long panelRoom = PanelRoom(rows.Length);
        _arrived = PackingBuffers.Panels<double>(Room(a.Rows, rows.Length, z.Rows)).Pointer;
        _chosen = _arrived + ArrivedRoom(a.Rows);
        _w = _chosen + panelRoom;
        _triangle = new(z.Pointer, z.Stride, z.Rows, room: _w + panelRoom);
    }

    /// <summary>The doubles in all its buffers.</summary>
    public static long Room(long rowsOfA, int chosenRows, int orderOfZ) =>
        ArrivedRoom(rowsOfA) + (2 * PanelRoom(chosenRows)) + PackedTriangle.Room(orderOfZ);

    /// <summary>Makes the next panel of W, if there is one.</summary>
    public bool MoveNext()
    {
        _first += _count;
        _count = (int)Math.Min(BlockSizes.Depth, _view.Columns - _first);
        _depth = BlockSizes.RoundUp(_count, BlockSizes.MicroPanel);
        if (_count == 0)
            return false;

        FetchNextPanel();
        if (_triangle.Bands == 0 && _isInOrder)
        {
            _depth = _count;
            CopyInOrder();
            return true;
        }

        if (_triangle.Bands == 0)
        {
            for (int j = 0; j < _count; j += BlockSizes.MicroPanel)
                Copy(j);
            return true;
        }

        int band = 0;
        while (band < _triangle.Bands)
        {
            int end = _triangle.EndOfRun(band);
            Multiply(band, end);
            band = end;
        }

        return true;
    }

    /// <summary>upper(X) += W·Wᵀ for this panel. A rough one is in single precision, and uses the panel up.</summary>
    public readonly void AddGram(double* x, long stride, bool isRough)
    {
        int order = _rows.Length;
        bool hasPairs = isRough && _depth % 2 == 0;
        int depth = hasPairs ? _depth / 2 : _depth;
        if (hasPairs)
            RoundToPairs();
        Prefetcher next = _next;
        for (int top = 0; top < order; top += BlockSizes.Rows)
        {
            // These rows of X, from the diagonal to the right.
            MacroKernel trapezoid = new()
            {
                Target = x + (top * (stride + 1)),
                Stride = stride,
                Rows = Math.Min(BlockSizes.Rows, order - top),
                Columns = order - top,
                Alpha = 1,
                Reach = 1,
                Slope = 1,
                HasPairs = hasPairs,
                Ahead = &next,
            };
            double* w = _w + ((long)top * depth);
            trapezoid.Add(w, w, depth);
        }
    }

    /// <summary>Writes the squared norms of this panel's columns, at their places among all of W's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void WriteNorms(Span<double> norms)
    {
        int microPanel = BlockSizes.MicroPanel;
        for (int j = 0; j < _count; j++)
        {
            // The rows that fill W's last micro-panel are zero.
            Vector256<double> sum = default;
            for (int i = 0; i < _rows.Length; i += Quad)
            {
                Vector256<double> entries = Vector256.Load(
                    _w + ((long)(i & -microPanel) * _depth) + (j * microPanel) + (i & (microPanel - 1)));
                sum += entries * entries;
            }

            norms[(int)_first + j] = Vector256.Sum(sum);
        }
    }

    private static long ArrivedRoom(long rows) => rows * BlockSizes.WidestMicroPanel;

    private static long PanelRoom(int rows) =>
        (long)BlockSizes.RoundUp(rows, BlockSizes.WidestMicroPanel) * BlockSizes.Depth;

    private static bool IsInOrder(ReadOnlySpan<int> rows, int height)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] != i)
                return false;
        }

        return rows.Length == height;
    }

    /// <summary>Makes each two neighbouring columns of W one, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void RoundToPairs()
    {
        int microPanel = BlockSizes.MicroPanel;
        double* end = _w + ((long)BlockSizes.RoundUp(_rows.Length, microPanel) * _depth);
        for (double* from = _w, to = _w; from < end; from += 2 * microPanel, to += microPanel)
        {
            SinglePairs.Of(Vector256.Load(from), Vector256.Load(from + microPanel)).Store(to);
            if (microPanel == 2 * Quad)
                SinglePairs.Of(Vector256.Load(from + Quad), Vector256.Load(from + (3 * Quad))).Store(to + Quad);
        }
    }

    /// <summary>A share before each micro-tile, of W and of about half of X.</summary>
    private void FetchNextPanel()
    {
        int microPanel = BlockSizes.MicroPanel;
        long panels = (_rows.Length + microPanel - 1) / microPanel;
        long tilesOfX = panels * (panels + BlockSizes.MicroPanelsPerTile) / (2 * BlockSizes.MicroPanelsPerTile);
        _next = new(_view.SliceColumns(_first, _count));
        _next.SpreadOver(tilesOfX + (_triangle.Bands * (_depth / microPanel)));
    }

    /// <summary>Computes a run of bands of the panel. The first run also packs A, where that is needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int firstBand, int endBand)
    {
        int microPanel = BlockSizes.MicroPanel;
        bool isFirstRun = firstBand == 0;
        bool isOnlyRun = isFirstRun && endBand == _triangle.Bands;
        int rowsPerFetch = (_height + endBand - 1) / endBand;
        bool liesReady = _isInOrder && _scale.IsEmpty && _a.DepthStep == 1;
        for (int j = 0; j < _count; j += microPanel)
        {
            Operand right = _a.From(_first + j, 0);
            if (!liesReady || j + microPanel > _count)
            {
                // When no later run needs it, every micro-panel takes one place, and stays in the first-level cache.
                right = new(isOnlyRun ? _chosen : _chosen + ((long)j * _rows.Length), 1, microPanel);
                if (isFirstRun)
                    Pack(_first + j, Math.Min(microPanel, _count - j), right.Start);
            }

            for (int band = firstBand; band < endBand; band++)
            {
                _next.Advance();
                if (isFirstRun)
                    FetchNear(_first + j + (Lead * microPanel), top: band * rowsPerFetch, rowsPerFetch);
                _triangle.Multiply(band, right, _w + (j * microPanel), _depth * microPanel);
            }
        }
    }

    /// <summary>With no triangle and no choice of rows, W is the panel of A itself, scaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void CopyInOrder()
    {
        Packing.Real(new(_a.At(_first, 0), lineStep: _a.DepthStep, depthStep: _a.LineStep), _height, _count, _w);
        if (_scale.IsEmpty)
            return;
        int microPanel = BlockSizes.MicroPanel;
        double* w = _w;
        for (int top = 0; top < _height; top += microPanel)
        {
            foreach (double scale in _scale.Slice((int)_first, _count))
            {
                for (int i = 0; i < microPanel; i += Quad, w += Quad)
                    (Vector256.Load(w) * scale).Store(w);
            }
        }
    }

    /// <summary>With no triangle, W is the chosen rows themselves, and a micro-panel need only be transposed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Copy(int column)
    {
        int microPanel = BlockSizes.MicroPanel;
        Pack(_first + column, Math.Min(microPanel, _count - column), _chosen);
        for (int i = 0; i < _rows.Length; i += microPanel)
        {
            Packing.Real(
                source: new(_chosen + (i * microPanel), lineStep: microPanel, depthStep: 1),
                lines: Math.Min(microPanel, _rows.Length - i),
                depth: microPanel,
                target: _w + ((long)i * _depth) + (column * microPanel));
        }
    }

    /// <summary>Asks for as many cache lines of a micro-panel of A as these rows of it fill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void FetchNear(long column, int top, int rows)
    {
        long step = _a.DepthStep == 1 ? BlockSizes.MicroPanel : _a.DepthStep;
        double* address = _a.At(column, 0) + (top * step);
        for (int i = Math.Min(rows, _height - top); i > 0; i--, address += step)
            CacheHint.Fetch(address);
    }

    /// <summary>Packs up to one micro-panel of columns of A, and keeps the chosen rows of it, scaled.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Pack(long column, int count, double* target)
    {
        nint microPanel = BlockSizes.MicroPanel;
        bool isOnlyPacked = _isInOrder && _scale.IsEmpty;
        Packing.Real(_a.From(column, 0), count, _height, isOnlyPacked ? target : _arrived);
        if (isOnlyPacked)
            return;
        double* arrived = _arrived;
        Vector256<double> low = Vector256<double>.One, high = low;
        if (!_scale.IsEmpty)
        {
            double* scale = stackalloc double[BlockSizes.WidestMicroPanel];
            for (int j = 0; j < BlockSizes.WidestMicroPanel; j++)
                scale[j] = j < count ? _scale[(int)column + j] : 0;
            low = Vector256.Load(scale);
            high = Vector256.Load(scale + Quad);
        }

        foreach (int row in _rows)
        {
            double* from = arrived + (row * microPanel);
            (Vector256.Load(from) * low).Store(target);
            if (microPanel == 2 * Quad)
                (Vector256.Load(from + Quad) * high).Store(target + Quad);
            target += microPanel;
        }
    }
}

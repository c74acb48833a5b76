namespace Plumb.Kernels;

/// <summary>
/// Picks the way to compute a product, from its shape alone, and shares C among threads.
/// No sum is ever split, so the bits do not depend on the number of threads.
/// </summary>
internal sealed class ProductScheduler
{
    /// <summary>Multiplications that plain loops finish in about the time that packing takes to start.</summary>
    private const double TinyWork = 256;

    // A thread is worth calling for some tens of microseconds of work. A thin product waits for memory, and so does
    // far fewer multiplications in that time.
    private const double PackedWorkPerThread = 600_000;
    private const double ThinWorkPerThread = 40_000;

    /// <summary>A share's rows start at a multiple of this: whole micro-tiles and registers at every width.</summary>
    private const int RowGrain = BlockSizes.MicroPanelsPerTile * BlockSizes.WidestMicroPanel;

    /// <summary>Each thread keeps one, with its delegate, so that sharing a product allocates nothing.</summary>
    [ThreadStatic]
    private static ProductScheduler? _current;

    private readonly Action<int> _runShare;
    private Product _product;
    private int _rowShares;
    private int _columnShares;

    private ProductScheduler() => _runShare = RunShare;

    public static void Run(in Product product, int threads)
    {
        if (product.Work <= TinyWork)
        {
            TinyProduct.Run(product);
            return;
        }

        double workPerThread = product.IsThin ? ThinWorkPerThread : PackedWorkPerThread;
        int shares = (int)Math.Min(threads, product.Work / workPerThread);
        if (shares <= 1)
        {
            Run(product, 0, product.Rows, 0, product.Columns);
            return;
        }

        _current ??= new();
        _current.Share(product, shares);
    }

    private static void Run(in Product product, int top, int bottom, int left, int right)
    {
        if (product.IsThin)
            ThinProduct.Run(product, top, bottom);
        else
            PackedProduct.Run(product, top, bottom, left, right);
    }

    /// <summary>How many of the shares lie one above another.</summary>
    private static int RowShares(in Product product, int shares)
    {
        if (product.IsThin)
            return shares;
        if (product.Upper)
            return 1;

        // The squarest grid, since each share packs its own rows and columns.
        int best = 1;
        for (int count = 2; count <= shares; count++)
        {
            if (shares % count == 0 && PackedLines(product, shares, count) < PackedLines(product, shares, best))
                best = count;
        }

        return best;
    }

    private static int PackedLines(in Product product, int shares, int rowShares) =>
        (product.Rows / rowShares) + (product.Columns / (shares / rowShares));

    /// <summary>The multiple of the grain that is nearest to a fraction of the length.</summary>
    private static int Cut(int length, double fraction, int grain)
    {
        if (fraction >= 1)
            return length;
        int grains = (int)Math.Round(length * fraction / grain);
        return Math.Min(length, grains * grain);
    }

    private void Share(in Product product, int shares)
    {
        _product = product;
        _rowShares = RowShares(product, shares);
        _columnShares = shares / _rowShares;
        Team.For(shares, shares, _runShare);
    }

    private void RunShare(int share)
    {
        (int column, int row) = Math.DivRem(share, _rowShares);
        (int top, int bottom) = (RowCut(row), RowCut(row + 1));
        (int left, int right) = (ColumnCut(column), ColumnCut(column + 1));
        if (top < bottom && left < right)
            Run(_product, top, bottom, left, right);
    }

    private int RowCut(int share) => Cut(_product.Rows, (double)share / _rowShares, RowGrain);

    private int ColumnCut(int share)
    {
        // The area of a triangle grows with the square of its columns.
        double ofArea = (double)share / _columnShares;
        double ofColumns = _product.Upper ? Math.Sqrt(ofArea) : ofArea;
        return Cut(_product.Columns, ofColumns, BlockSizes.WidestMicroPanel);
    }
}

namespace Plumb.Kernels;

/// <summary>
/// Picks the way to compute a product, from its shape alone, and shares C among threads.
/// No sum is ever split, so the bits do not depend on the number of threads.
/// </summary>
internal sealed class ProductScheduler
{
    private const double TinyWork = 256;
    private const double PackedWorkPerThread = 600_000;
    private const double ThinWorkPerThread = 40_000;

    /// <summary>Shares start at multiples of this: whole tiles and whole registers at every width.</summary>
    private const int Grain = BlockSizes.TileSlivers * BlockSizes.WidestSliver;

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

        int shares = (int)Math.Min(threads, product.Work / (product.IsThin ? ThinWorkPerThread : PackedWorkPerThread));
        if (shares <= 1)
            Run(product, 0, product.Rows, 0, product.Columns);
        else
            (_current ??= new()).Share(product, shares);
    }

    private static void Run(in Product product, int top, int bottom, int left, int right)
    {
        if (product.IsThin)
            ThinProduct.Run(product, top, bottom);
        else
            PackedProduct.Run(product, top, bottom, left, right);
    }

    /// <summary>The squarest grid, since each share packs its own rows and columns.</summary>
    private static int RowShares(int rows, int columns, int shares)
    {
        int best = 1;
        for (int count = 2; count <= shares; count++)
        {
            if (shares % count == 0 && (rows / count) + (columns / (shares / count)) < (rows / best) + (columns / (shares / best)))
                best = count;
        }

        return best;
    }

    private static int Cut(int length, double fraction, int grain) => fraction >= 1 ? length : Math.Min(length, (int)Math.Round(length * fraction / grain) * grain);

    private void Share(in Product product, int shares)
    {
        _product = product;
        _rowShares = product.IsThin ? shares : product.Upper ? 1 : RowShares(product.Rows, product.Columns, shares);
        _columnShares = shares / _rowShares;
        Team.For(shares, shares, _runShare);
    }

    private void RunShare(int share)
    {
        (int column, int row) = Math.DivRem(share, _rowShares);
        int top = RowCut(row), bottom = RowCut(row + 1), left = ColumnCut(column), right = ColumnCut(column + 1);
        if (top < bottom && left < right)
            Run(_product, top, bottom, left, right);
    }

    private int RowCut(int share) => Cut(_product.Rows, (double)share / _rowShares, Grain);

    private int ColumnCut(int share)
    {
        double fraction = (double)share / _columnShares;
        return Cut(_product.Columns, _product.Upper ? Math.Sqrt(fraction) : fraction, BlockSizes.WidestSliver);
    }
}

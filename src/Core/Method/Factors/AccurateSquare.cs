using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// M = A·A* + λ for the equilibrated matrix, in double-double. With A·b in the same precision, it gives the defect at
/// any h without a pass.
/// </summary>
/// <param name="Columns">Those of M as a real matrix, in which a complex entry is a square of four.</param>
internal sealed record AccurateSquare(ShortVectors Columns)
{
    /// <summary>defect = start − M·h, rounded once.</summary>
    public void Subtract(ShortVectors start, ShortVectors h, MatrixView<double> defect, int threads)
    {
        ShortVectors products = new(h.Rows, h.Count);
        Team.For(h.Count, threads, v =>
        {
            Columns.AddProduct(h.Column(v), products.Column(v));
            for (int i = 0; i < h.Rows; i++)
                defect[i, v] = (start[i, v] - products[i, v]).High;
        });
    }
}

using System.Numerics;

namespace Plumb.Kernels;

/// <summary>
/// Householder QR with column pivoting, a panel at a time. <see cref="PivotSearch{T}"/> says how good the pivots are.
/// </summary>
internal static class PivotedQr
{
    /// <summary>
    /// Leaves R in the upper triangle of A, with a real diagonal and zeros below; column j of R is column pivots[j] of
    /// A. Columns should have norms near 1, or be zero: once what is left of all is below 10⁻¹⁴⁰, it is set to zero.
    /// </summary>
    public static void Factor<T>(MatrixView<T> a, Span<int> pivots, int threads, CancellationToken cancellation)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pivots.Length, a.Columns);
        for (int j = 0; j < pivots.Length; j++)
            pivots[j] = j;

        int steps = Math.Min(a.Rows, a.Columns);
        int width = Qr.PanelWidth(steps);
        BlockReflector<T> reflector = new(width, a.Columns, threads);
        PivotSearch<T> search = new(a, width, threads);
        int done = 0;
        while (done < steps)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = search.BringForward(done, Math.Min(width, steps - done), pivots);
            if (count == 0)
            {
                Qr.Trailing(a, done).Clear();
                return;
            }

            reflector.Eliminate(Qr.Trailing(a, done), count);
            search.Downdate(done, count);
            done += count;
        }
    }
}

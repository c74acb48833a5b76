using System.Numerics;

namespace Plumb.Kernels;

/// <summary>Householder QR with column pivoting, a panel at a time. <see cref="PivotSearch{T}"/> says how good the pivots are.</summary>
internal static class PivotedQr
{
    /// <summary>
    /// Leaves R in the upper triangle of A, with a real diagonal and zeros below; column j of R is column pivots[j] of A.
    /// Columns should have norms near 1, or be zero: what is left of them once all are below 10⁻¹⁴⁰ is set to zero.
    /// </summary>
    public static void Factor<T>(MatrixView<T> a, Span<int> pivots, int threads, CancellationToken cancellation)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pivots.Length, a.Columns);
        for (int j = 0; j < pivots.Length; j++)
            pivots[j] = j;
        int steps = Math.Min(a.Rows, a.Columns), width = Qr.PanelWidth(steps);
        BlockReflector<T> reflector = new(width, a.Columns, threads);
        PivotSearch<T> search = new(a, width, threads);
        for (int j = 0, count; j < steps; j += count)
        {
            cancellation.ThrowIfCancellationRequested();
            count = search.BringForward(j, Math.Min(width, steps - j), pivots);
            if (count == 0)
            {
                Qr.Trailing(a, j).Clear();
                return;
            }

            reflector.Eliminate(Qr.Trailing(a, j), count);
            reflector.WriteTriangle(Qr.Trailing(a, j), count);
            search.Downdate(j, count);
        }
    }
}

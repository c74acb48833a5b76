using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>S* = Q·R·Π, by Householder reflections with pivoting. Q is not kept, and S is used up.</summary>
internal static class Step2PivotedQr
{
    public static RankedQr<T> Run<T>(WideMatrix a, Sketch<T> s, RankTolerance tolerance)
        where T : unmanaged, INumberBase<T>
    {
        a.Monitor.Enter(Phase.Qr);

        // Rows of zeros take no part, and come last in Π.
        int[] nonzero = [.. Enumerable.Range(0, a.M).Where(i => s.Adjoint.ColumnNorm(i) > 0)];
        for (int j = 0; j < nonzero.Length; j++)
            s.Adjoint.Column(nonzero[j]).CopyTo(s.Adjoint.Column(j));
        MatrixView<T> columns = s.Adjoint.Block(0, 0, s.Adjoint.Rows, nonzero.Length);

        int[] order = [.. Enumerable.Range(0, nonzero.Length)];

        // A sample serves only at full rank, which needs no pivots. Rows in their own order are read where they lie.
        if (s.G.IsSample)
            Qr.Factor(columns, a.Threads, a.Monitor.Cancellation);
        else
            PivotedQr.Factor(columns, order, a.Threads, a.Monitor.Cancellation);

        MatrixView<T> r = columns.Block(0, 0, Math.Min(columns.Rows, columns.Columns), columns.Columns).Clone();
        a.Temporaries.Free(s.Adjoint);
        int[] pivots = [.. order.Select(j => nonzero[j]), .. Enumerable.Range(0, a.M).Except(nonzero)];
        return new(a, s, r, pivots, tolerance);
    }
}

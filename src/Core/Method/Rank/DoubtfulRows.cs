using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Has the last word on rows that the sketch left in doubt. R⁻¹·V is the inverse of A's own triangle, free of the
/// sketch's rounding, so the norms of its columns give the rows' true independence.
/// </summary>
internal static class DoubtfulRows
{
    /// <summary>The rank, which is at least the certain one and at most the order of Y.</summary>
    public static int Decide<T>(RankedQr<T> qr, InverseGram y, int threads)
        where T : unmanaged, INumberBase<T>
    {
        int order = y.V.Order;
        int certain = qr.CertainRank;
        MatrixView<T> doubtful = y.V.As<T>().Block(0, certain, order, order - certain).Clone();
        Triangular.Solve(qr.R(order, order), Op.None, doubtful, threads);

        // The first row is never dependent.
        int rank = Math.Max(certain, Math.Min(1, order));
        while (rank < order && 1 / doubtful.ColumnNorm(rank - certain) > qr.Tolerance.Value)
            rank++;
        return rank;
    }
}

using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>P = Π*·R* for the independent rows of the equilibrated matrix E·A.</summary>
/// <param name="Exponents">Row i is multiplied by 2^Exponents[i].</param>
/// <param name="Pivots">Π: the independent rows in the order of R, then the dependent ones, and last those that are zero or left out.</param>
/// <param name="ZeroRows">How many of the last kind there are.</param>
/// <param name="R">The triangle of the sketch.</param>
internal sealed record Preconditioner(int[] Exponents, int[] Pivots, int ZeroRows, Triangle R)
{
    public int M => Pivots.Length;

    public int Rank => R.Order;

    /// <summary>e = P⁻¹·c.</summary>
    public void Solve(MatrixView<double> c, MatrixView<double> e, int threads)
    {
        Permute(c, e, toPivotOrder: true);
        R.Solve(Op.Adjoint, e, threads);
    }

    /// <summary>h = P⁻*·f, with zeros in the dependent rows. It overwrites f.</summary>
    public void SolveAdjoint(MatrixView<double> f, MatrixView<double> h, int threads)
    {
        R.Solve(Op.None, f, threads);
        Spread(f, h);
    }

    /// <summary>h = Π*·g.</summary>
    public void Spread(MatrixView<double> g, MatrixView<double> h)
    {
        h.Clear();
        Permute(h, g, toPivotOrder: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Permute(MatrixView<double> natural, MatrixView<double> pivoted, bool toPivotOrder)
    {
        int shift = (int)R.Field - 1;
        for (int v = 0; v < natural.Columns; v++)
        {
            Span<double> all = natural.Column(v), some = pivoted.Column(v);
            for (int i = 0; i < some.Length; i++)
            {
                int row = (Pivots[i >> shift] << shift) + (i & shift);
                if (toPivotOrder)
                    some[i] = all[row];
                else
                    all[row] = some[i];
            }
        }
    }
}

using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>h = Π*·g, with zeros in the rows that g does not reach.</summary>
internal static class Step6PermuteBack
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MatrixView<double> Run(Preconditioner p, MatrixView<double> g, MatrixView<double> into)
    {
        into.Clear();
        for (int v = 0; v < g.Columns; v++)
        {
            ReadOnlySpan<double> pivoted = g.Column(v);
            Span<double> natural = into.Column(v);
            for (int i = 0; i < pivoted.Length; i++)
                natural[p.RealRowAt(i)] = pivoted[i];
        }

        return into;
    }

    /// <summary>Into new memory.</summary>
    public static MatrixView<double> Run(Preconditioner p, MatrixView<double> g) =>
        Run(p, g, MatrixView.Allocate<double>(p.M * (int)p.R.Field, g.Columns));
}

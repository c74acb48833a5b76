using System.Runtime.CompilerServices;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>d = Π·c. The dependent rows drop out here.</summary>
internal static class Step2Permute
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MatrixView<double> Run(Preconditioner p, MatrixView<double> c, MatrixView<double> into)
    {
        for (int v = 0; v < c.Columns; v++)
        {
            ReadOnlySpan<double> natural = c.Column(v);
            Span<double> pivoted = into.Column(v);
            for (int i = 0; i < pivoted.Length; i++)
                pivoted[i] = natural[p.RealRowAt(i)];
        }

        return into;
    }
}

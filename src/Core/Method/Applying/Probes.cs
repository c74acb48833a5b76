using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// K·g for a few standard normal g, where K = P⁻*·V takes an image A*·h back to h. The root mean square of a row of
/// them estimates the norm of that row of K: how far an error in the image can move that one coefficient.
/// </summary>
internal static class Probes
{
    /// <summary>With so many, an estimate is below half the truth about once in a thousand.</summary>
    public const int Count = NullVectors.ProbeCount;

    /// <summary>In equilibrated units. Without Y, the sketch's triangle stands in for A's.</summary>
    public static MatrixView<double> Of(Preconditioner p, InverseGram? y, int threads)
    {
        MatrixView<double> g = Normal(p.R.RealRows, stream: 0);
        y?.V.Multiply(Op.None, g, threads);
        p.R.Solve(Op.None, g, threads);
        return Step6PermuteBack.Run(p, g);
    }

    public static MatrixView<double> Normal(int rows, int stream)
    {
        MatrixView<double> g = MatrixView.Allocate<double>(rows, Count);
        PositionalRandom.Stream(0, stream).Fill(g.Values.Span(), 0, 1, gaussian: true);
        return g;
    }

    public static double[] RowSizes(MatrixView<double> probes)
    {
        double[] sizes = new double[probes.Rows];
        Span<double> row = stackalloc double[Count];
        for (int i = 0; i < sizes.Length; i++)
        {
            for (int k = 0; k < Count; k++)
                row[k] = probes[i, k];
            sizes[i] = Norms.Two(row) / Math.Sqrt(Count);
        }

        return sizes;
    }
}

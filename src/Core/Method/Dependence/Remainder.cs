using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Tests dependencies on A itself, where a fit sees only the columns that weigh most. In each column it takes
/// |(A*·v)ⱼ| over the size of that sum's terms, and then the root mean square over the columns.
/// </summary>
internal static class Remainder
{
    /// <summary>Bounds the operand of a round.</summary>
    private const int VectorsAtOnce = 256;

    /// <summary>For each of some real vectors.</summary>
    /// <param name="a">The matrix.</param>
    /// <param name="vectors">In equilibrated units.</param>
    /// <param name="exponents">That equilibration.</param>
    /// <param name="extraSize">What an entry, by row and vector, counts with beyond its own size.</param>
    public static double[] Of(
        WideMatrix a, ShortVectors vectors, int[] exponents, Func<int, int, double>? extraSize = null)
    {
        double[] remainders = new double[vectors.Count];
        for (int first = 0; first < vectors.Count; first += VectorsAtOnce)
        {
            GroupLayout layout = new(a.RealRows, Math.Min(VectorsAtOnce, vectors.Count - first), Width: 1);
            RemainderRound round = new(layout) { Operand = LongArray.Allocate<double>(3 * layout.LimbLength) };
            for (int v = 0; v < layout.Vectors; v++)
            {
                VectorGroup h = round.H(v);
                int toOne = -Math.ILogB(vectors.Norm(first + v));
                for (int i = 0; i < a.RealRows; i++)
                {
                    int power = exponents[i / a.Components] + toOne;
                    DoubleDouble entry = vectors[i, first + v];
                    (h.At(i, 0), h.At(i, 0, limb: 1)) = entry.ScaleB(power);
                    double extra = extraSize?.Invoke(i, first + v) ?? 0;
                    round.Sizes(v)[i] = Math.ScaleB(Math.Abs(entry.High) + extra, power);
                }
            }

            LongArray<double> sums = a.Run(round);
            for (int v = 0; v < layout.Vectors; v++)
            {
                double meanSquare = RemainderRound.SumOfSquares(sums, v) / Math.Max(1, RemainderRound.Columns(sums, v));
                remainders[first + v] = Math.Sqrt(meanSquare);
            }
        }

        return remainders;
    }
}

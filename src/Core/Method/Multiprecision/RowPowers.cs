using Plumb.Blocks;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Powers of two for the rows of A, found from its entries.</summary>
internal static class RowPowers
{
    /// <summary>Takes any double to zero.</summary>
    private const int LeftOut = -3000;

    /// <summary>
    /// With columns of norm 1, a row with less than this sum of squares has no column that it can call its own.
    /// </summary>
    private const double LeastShare = 0.8;

    /// <summary>Rows that share too few columns gain only a little on the others in each pass.</summary>
    private const int MaxPasses = 500;

    private const double LargestMultiplier = 1e290;

    /// <summary>The iteration for geometric means ends once no row moves by more than this share of a bit.</summary>
    private const double SettledBits = 0.05;

    /// <summary>These bring each row's largest entry, with the job's scale or weights, to between 1 and 2.</summary>
    public static int[] ForJob(WideMatrix a)
    {
        RowSize[] sizes = Measure(a, ColumnWeighting.Job, [.. Enumerable.Repeat(1.0, a.M)]);
        return [.. sizes.Select(size => size.Largest == 0 ? 0 : -Math.ILogB(size.Largest))];
    }

    /// <summary>With these, and with each column then brought to norm 1, no row is small.</summary>
    public static int[] Balancing(WideMatrix a) => RaiseSmallRows(a, ByLargestEntries(a));

    /// <summary>
    /// The same, from a start at which the logarithms of the entries are as near zero as can be (Curtis and Reid's
    /// scaling). That undoes any units, even among many zeros, but it takes an entry that is mere noise for a unit too.
    /// </summary>
    public static int[] BalancingGeometrically(WideMatrix a)
    {
        double[] multipliers = ByLargestEntries(a);
        double largestMove = double.PositiveInfinity;
        for (int pass = 0; largestMove > SettledBits && pass < MaxPasses; pass++)
        {
            RowSize[] sizes = Measure(a, ColumnWeighting.Centred, multipliers);
            double[] means = [.. sizes.Select(size => size.Logarithms / Math.Max(1, size.Count))];
            for (int i = 0; i < a.M; i++)
                multipliers[i] = Math.Min(multipliers[i] * double.Exp2(-means[i]), LargestMultiplier);
            largestMove = means.Max(Math.Abs);
        }

        return RaiseSmallRows(a, multipliers);
    }

    private static double[] ByLargestEntries(WideMatrix a)
    {
        double[] inUse = [.. Enumerable.Range(0, a.M).Select(i => a.ShortSide.IsLeftOut(i) ? 0.0 : 1)];
        RowSize[] sizes = Measure(a, ColumnWeighting.Bare, inUse);
        return [.. sizes.Select(size => size.Largest == 0 ? 0 : Math.Min(1 / size.Largest, LargestMultiplier))];
    }

    /// <summary>
    /// Sinkhorn's iteration, but it only raises rows, since those of a long matrix need not weigh the same. Rows that
    /// outnumber their columns would rise for ever, and hide the others there; then its first step has to do.
    /// </summary>
    private static int[] RaiseSmallRows(WideMatrix a, double[] multipliers)
    {
        double[] afterFirst = multipliers;
        bool hasRaised = true;
        for (int pass = 0; hasRaised && pass < MaxPasses; pass++)
        {
            RowSize[] sizes = Measure(a, ColumnWeighting.Balanced, multipliers);
            hasRaised = false;
            for (int i = 0; i < a.M; i++)
            {
                if (sizes[i].Count == 0 || sizes[i].Squares >= LeastShare)
                    continue;
                double norm = Math.Max(Math.Sqrt(sizes[i].Squares), sizes[i].Largest);
                multipliers[i] = Math.Min(multipliers[i] / norm, LargestMultiplier);
                hasRaised = true;
            }

            if (pass == 0)
                afterFirst = [.. multipliers];
        }

        double[] chosen = hasRaised ? afterFirst : multipliers;
        return [.. chosen.Select(multiplier => multiplier == 0 ? LeftOut : Math.ILogB(multiplier))];
    }

    private static RowSize[] Measure(WideMatrix a, ColumnWeighting weighting, double[] multipliers)
    {
        RowSizeRound round = new(weighting, a.M) { Operand = LongArray.Copy<double>(multipliers) };
        return RowSizeRound.Sizes(a.Run(round)).ToArray();
    }
}

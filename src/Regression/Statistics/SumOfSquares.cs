using Plumb.Kernels;

namespace Plumb.Regression;

/// <summary>Sums that are right to a few roundings, however long y is and however far from zero it lies.</summary>
internal static class SumOfSquares
{
    /// <summary>Σ wᵢ·yᵢ².</summary>
    public static double AboutZero(LongArray<double> y, LongArray<double>? weights) =>
        MomentsAbout(0, y, weights).Squares;

    /// <summary>Σ wᵢ·(yᵢ − ȳ)², with the weighted mean ȳ.</summary>
    public static double AboutMean(LongArray<double> y, LongArray<double>? weights)
    {
        Moments moments = MomentsAbout(Mean(y, weights), y, weights);

        // The deviations would add up to zero but for the rounding of the mean, whose share is taken off again.
        double excess = moments.Sum * (moments.Sum / moments.Weight);
        return Math.Max(0, moments.Squares - excess);
    }

    /// <summary>Starting from one of the values that count makes the mean of a constant exact.</summary>
    private static double Mean(LongArray<double> y, LongArray<double>? weights)
    {
        long first = 0;
        while (weights is { } w && w[first] == 0)
            first++;
        Moments moments = MomentsAbout(y[first], y, weights);
        return y[first] + (moments.Sum / moments.Weight);
    }

    private static Moments MomentsAbout(double centre, LongArray<double> y, LongArray<double>? weights)
    {
        CompensatedSum weight = default, sum = default, squares = default;
        for (long i = 0; i < y.Length; i++)
        {
            double w = weights is { } given ? given[i] : 1;
            double deviation = y[i] - centre;
            weight.Add(w);
            sum.Add(w * deviation);
            squares.Add(w * deviation * deviation);
        }

        return new(weight.Value, sum.Value, squares.Value);
    }

    /// <summary>Σ wᵢ, Σ wᵢ·dᵢ and Σ wᵢ·dᵢ², for the deviations d from a centre.</summary>
    private readonly record struct Moments(double Weight, double Sum, double Squares);

    /// <summary>A sum that keeps what each addition rounds away, by Knuth's two-sum.</summary>
    private struct CompensatedSum
    {
        private double _sum;
        private double _lost;

        public readonly double Value => _sum + _lost;

        public void Add(double term)
        {
            double sum = _sum + term;
            double taken = sum - _sum;
            _lost += (_sum - (sum - taken)) + (term - taken);
            _sum = sum;
        }
    }
}

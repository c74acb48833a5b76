using Plumb.Kernels;

namespace Plumb.Cli.Regress;

internal static class SumOfSquares
{
    /// <summary>Σ wᵢ·(yᵢ − ȳ)² about the weighted mean, or Σ wᵢ·yᵢ², to a few roundings however long y is and however far from zero it lies.</summary>
    public static double Total(LongArray<double> y, LongArray<double>? weights, bool aboutMean)
    {
        double centre = 0;
        if (aboutMean)
        {
            // Starting from one of the values makes the mean of a constant exact.
            long first = 0;
            while (weights is { } w && w[first] == 0)
                first++;
            (double weight, double sum, _) = Moments(y, weights, y[first]);
            centre = y[first] + (sum / weight);
        }

        // What the rounding of the mean left over is taken off again.
        (double total, double deviations, double squares) = Moments(y, weights, centre);
        return aboutMean ? Math.Max(0, squares - (deviations * (deviations / total))) : squares;
    }

    private static (double Weight, double Sum, double Squares) Moments(LongArray<double> y, LongArray<double>? weights, double centre)
    {
        CompensatedSum weight = default, sum = default, squares = default;
        for (long i = 0; i < y.Length; i++)
        {
            double w = weights is { } given ? given[i] : 1, deviation = y[i] - centre;
            weight.Add(w);
            sum.Add(w * deviation);
            squares.Add(w * deviation * deviation);
        }

        return (weight.Value, sum.Value, squares.Value);
    }

    private struct CompensatedSum
    {
        private double _sum;
        private double _lost;

        public readonly double Value => _sum + _lost;

        public void Add(double term)
        {
            double sum = _sum + term, taken = sum - _sum;
            _lost += (_sum - (sum - taken)) + (term - taken);
            _sum = sum;
        }
    }
}

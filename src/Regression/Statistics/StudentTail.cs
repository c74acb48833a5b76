using MathNet.Numerics;

namespace Plumb.Regression;

internal static class StudentTail
{
    /// <summary>P(|T| ≥ |t|). The tail is computed itself, since 1 − CDF would be zero below 1e-16.</summary>
    public static double TwoSided(double t, double freedom)
    {
        if (double.IsNaN(t) || !(freedom > 0))
            return double.NaN;
        double square = t * t;

        // For a small t, freedom / (freedom + t²) rounds to nearly 1 and has lost t.
        return square < 1
            ? 1 - SpecialFunctions.BetaRegularized(0.5, freedom / 2, square / (freedom + square))
            : SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + square));
    }
}

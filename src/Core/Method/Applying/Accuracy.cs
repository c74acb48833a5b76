using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>The results whose accuracy matters.</summary>
[Flags]
internal enum Goal
{
    None = 0,

    /// <summary>r = b + A*·h.</summary>
    Residual = 1,

    /// <summary>A*·h.</summary>
    Image = 2,

    /// <summary>h itself.</summary>
    Coefficients = 4,

    /// <summary>All the digits of a double-double, as more arithmetic follows.</summary>
    Everything = 8,
}

/// <summary>What is known of one vector's solution. Its error is kept as an energy, ‖A*·(h − the true h)‖, from which that of each result follows.</summary>
internal struct Accuracy
{
    /// <summary>The estimate of that energy.</summary>
    public double Bound;

    /// <summary>The energy of the last correction.</summary>
    public double Correction;

    /// <summary>The energy of the first solution, and ‖b‖ added to it.</summary>
    public double FirstEnergy, Size;

    /// <summary>‖r‖ and ‖A*·h‖ in the last pass, less what the correction after it may have changed.</summary>
    public double Residual, Image;

    /// <summary>‖h‖ in the user's units; then ‖h‖ and its smallest entry in equilibrated ones.</summary>
    public double Coefficients, EquilibratedNorm, EquilibratedSmallest;

    /// <summary>The last correction to h in the user's units, and the larger of the last two once refinement has settled; else 0.</summary>
    public double Change, SettledChange;

    public int Stalls;

    public bool IsDone;

    /// <summary>
    /// The energy that would make the result's relative error 1. A result that cancels to less than <paramref name="floor"/>
    /// times the input is measured against that much, since against zero any error is infinite.
    /// </summary>
    public readonly double Scale(Goal goal, Factor factor, double floor = Scalar.Epsilon)
    {
        double scale = double.PositiveInfinity, least = floor * Size;
        if ((goal & Goal.Residual) != 0)
            scale = Math.Min(scale, Math.Max(Residual, least));
        if ((goal & Goal.Image) != 0)
            scale = Math.Min(scale, Math.Max(Image, least));
        if ((goal & Goal.Coefficients) != 0 && factor.Rank > 0)
        {
            // A poor h may be far longer than the true one, which is still long enough to make its image.
            double shortest = Math.Max(FirstEnergy - (factor.Contraction * Size), least) / factor.Original.Condition;

            // With units far apart, the worst case for an energy can be far above what the corrections really move.
            double observed = SettledChange > 0 ? Bound / (4 * SettledChange) * Coefficients : 0;
            scale = Math.Min(scale, Math.Max(Math.Max((Coefficients / factor.Original.InverseNorm) - Bound, shortest), observed));
        }

        return scale;
    }

    public readonly double RelativeError(Goal goal, Factor factor, double floor = Scalar.Epsilon) => Bound == 0 ? 0 : Bound / Scale(goal, factor, floor);
}

using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// What is known of one vector's solution. Its error is kept in the image norm, as ‖A*·(h − the true h)‖. That is the
/// error of either projection as it stands, and the error of h is at most ‖A⁺‖ times it.
/// </summary>
internal struct Accuracy
{
    /// <summary>The estimate of the error.</summary>
    public double Error;

    /// <summary>The image norm of the last correction.</summary>
    public double Correction;

    /// <summary>What updates from the last accurate pass cannot get below.</summary>
    public double UpdateNoise;

    /// <summary>What the pass that writes a long result adds to its error, if that is not in double-double.</summary>
    public double OutputError;

    /// <summary>The image norm of the first solution.</summary>
    public double FirstImage;

    /// <summary>That and ‖b‖ together: the size of the problem, which rounding is relative to.</summary>
    public double Size;

    /// <summary>‖r‖ from below.</summary>
    public double Residual;

    /// <summary>‖A*·h‖ from below.</summary>
    public double Image;

    /// <summary>‖h‖ in the user's units.</summary>
    public double Coefficients;

    /// <summary>‖h‖ in equilibrated units.</summary>
    public double EquilibratedNorm;

    /// <summary>The smallest entry of h in equilibrated units.</summary>
    public double EquilibratedSmallest;

    /// <summary>An error to get below, where the job has looked at h and needs more of it than its goals say.</summary>
    public double? FurtherTarget;

    /// <summary>What rounding A does to the image, and to h in the user's units, where that was measured.</summary>
    public (double Image, double Coefficients)? MeasuredCost;

    /// <summary>How many corrections were hardly smaller than the one before.</summary>
    public int Stalls;

    public bool IsDone;

    /// <summary>Sets a further target, and says whether it is met already.</summary>
    public bool AimAt(double target)
    {
        FurtherTarget = target;
        IsDone = Error <= target;
        return IsDone;
    }

    /// <summary>The error, in the image norm, at which the worst of the wanted results would be wholly wrong.</summary>
    /// <param name="goal">The wanted results.</param>
    /// <param name="factor">The factor.</param>
    /// <param name="floor">
    /// A result that cancels to less than this share of the problem's size is measured against that much, since
    /// against zero any error is infinite.
    /// </param>
    public readonly double FatalError(Goal goal, Factor factor, double floor = Scalar.Epsilon)
    {
        double least = floor * Size;
        double fatal = double.PositiveInfinity;
        if ((goal & Goal.Residual) != 0)
            fatal = Math.Min(fatal, Math.Max(Residual, least));
        if ((goal & Goal.Image) != 0)
            fatal = Math.Min(fatal, Math.Max(Image, least));
        if ((goal & Goal.Coefficients) != 0 && factor.Rank > 0)
            fatal = Math.Min(fatal, FatalForCoefficients(factor, least));
        return fatal;
    }

    public readonly double RelativeError(Goal goal, Factor factor, double floor = Scalar.Epsilon) =>
        Error == 0 ? 0 : Error / FatalError(goal, factor, floor);

    /// <summary>The better of two estimates from below of ‖the true h‖/‖A⁺‖.</summary>
    private readonly double FatalForCoefficients(Factor factor, double least)
    {
        // The true h is as long as this one, but for the error.
        double byLength = (Coefficients / factor.Original.InverseNorm) - Error;

        // A poor h may be far longer than the true one, which is still long enough to make its image.
        double image = Math.Max(FirstImage - (factor.Contraction * Size), least);
        double byImage = image / factor.Original.Condition;

        return Math.Max(byLength, byImage);
    }
}

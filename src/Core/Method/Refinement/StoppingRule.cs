using Plumb.Data;
using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Estimates the error that a step of refinement leaves, and says when to stop. All errors are in the image norm.
/// A solve with relative error ρ turns an error δ into a correction of size about δ, and leaves ρ·δ. So the error
/// after a step is its correction times the rate ρ, down to the rounding of the pass that measured the defect.
/// </summary>
/// <param name="a">The matrix.</param>
/// <param name="factor">Its factor.</param>
/// <param name="goal">The results that matter.</param>
internal readonly struct StoppingRule(WideMatrix a, Factor factor, Goal goal)
{
    private const double Epsilon = Scalar.Epsilon;

    /// <summary>A result is final when its error is half of what its own rounding will add.</summary>
    private const double LastDigit = Epsilon / 4;

    /// <summary>A third limb is taken once the rounding of A·r comes within this ratio of the target.</summary>
    private const double LimbMargin = 4;

    /// <summary>Each coefficient down to this share of their norm is refined to its own last digit.</summary>
    private const double SmallCoefficient = 1e-4;

    private const double LeftoverShare = 1e-3;

    /// <summary>The rate varies from step to step, so what was observed once counts tenfold.</summary>
    private const double RateMargin = 10;

    /// <summary>A correction that is more than this share of the one before has stalled.</summary>
    private const double StalledRate = 0.7;

    /// <summary>One stall may be a change of direction; more than this many are the end of progress.</summary>
    private const int MaxStalls = 3;

    /// <summary>An operator's products have only plain precision.</summary>
    private bool HasPlainProducts => a.Plan.Matrix.Kind == MatrixKind.Operator;

    /// <summary>The accuracy of the plain method, from the error model alone.</summary>
    /// <param name="image">‖A*·h‖.</param>
    /// <param name="input">‖b‖.</param>
    /// <param name="contraction">The expected rate.</param>
    /// <param name="hasOffset">Without one, r is orthogonal to A*·h.</param>
    public static Accuracy First(double image, double input, double contraction, bool hasOffset)
    {
        double size = image + input;
        double error = contraction * size;
        double byTriangle = image - input - error;
        double byPythagoras = Math.Sqrt(Math.Max(0, (input - image - error) * (input + image)));
        return new()
        {
            Error = error,
            Correction = size,
            FirstImage = image,
            Size = size,
            Residual = hasOffset ? byTriangle : byPythagoras,
            Image = image - error,
            IsDone = size == 0,
        };
    }

    /// <summary>Takes in a correction, which h and the norms in <paramref name="accuracy"/> already have.</summary>
    /// <param name="accuracy">Of one vector.</param>
    /// <param name="correction">The image norm of its correction.</param>
    /// <param name="contraction">The expected rate.</param>
    /// <param name="limbs">The doubles in which the pass summed A·r.</param>
    public void Update(ref Accuracy accuracy, double correction, double contraction, int limbs)
    {
        double observedRate = correction / accuracy.Correction;
        double rate = Math.Min(1, Math.Max(contraction, RateMargin * observedRate));
        double predicted = correction == 0 ? 0 : correction * rate;
        double noise = Noise(accuracy, limbs);
        bool isNoise = correction <= noise;
        bool hasStalled = observedRate > StalledRate;

        accuracy.Correction = correction;
        if (hasStalled)
            accuracy.Stalls++;
        if (hasStalled && correction > noise)
        {
            // At a rate of 0.9, the corrections still to come would add up to ten times this one.
            accuracy.Error = RateMargin * correction;
        }
        else
        {
            // An accurate pass that finds less than its own noise has shown that the noise is smaller this time.
            double unseen = HasPlainProducts ? noise : Math.Clamp(correction, SteadyNoise(accuracy), noise);
            accuracy.Error = Math.Max(predicted, unseen);
        }

        bool isAccurate = accuracy.Error <= Target(accuracy) && predicted <= Tolerance(accuracy);
        bool isAtItsLimit = isNoise && (hasStalled || HasPlainProducts || correction == 0);
        accuracy.IsDone = isAccurate || isAtItsLimit || accuracy.Stalls > MaxStalls;
    }

    /// <summary>The error to aim for: the target, or less if that brings small coefficients their last digit.</summary>
    public double Tolerance(in Accuracy accuracy)
    {
        double smallest = Math.Max(accuracy.EquilibratedSmallest, SmallCoefficient * accuracy.EquilibratedNorm);
        double fatalForSmallest = smallest / factor.Equilibrated.InverseNorm;
        if ((goal & Goal.Coefficients) != 0 && fatalForSmallest > 0)
            return Math.Min(Target(accuracy), LastDigit * fatalForSmallest);
        return Target(accuracy);
    }

    /// <summary>Whether a double-double sum of A·r would keep this vector from its target.</summary>
    public bool NeedsThirdLimb(in Accuracy accuracy) =>
        !HasPlainProducts && LimbMargin * ForwardNoise(accuracy, DoubleDouble.Rounding) > Target(accuracy);

    /// <summary>The error at which the wanted results are final.</summary>
    private double Target(in Accuracy accuracy)
    {
        if ((goal & Goal.Everything) != 0)
        {
            double everything = Epsilon * Epsilon * Math.Max(accuracy.Size, accuracy.EquilibratedNorm);
            double ofLeftover = (goal & Goal.Leftover) == 0 ? 0 : LeftoverShare * accuracy.Residual;
            return Math.Max(Math.Max(everything, SteadyNoise(accuracy)), ofLeftover);
        }

        return Math.Min(LastDigit * accuracy.FatalError(goal, factor), accuracy.FurtherTarget ?? double.MaxValue);
    }

    /// <summary>The correction that a pass's own rounding would cause if h were exact.</summary>
    private double Noise(in Accuracy accuracy, int limbs)
    {
        double rounding = HasPlainProducts ? Epsilon : DoubleDouble.Rounding;

        // r = b − A*·h is rounded relative to its terms, which may be far larger than r.
        double terms = (factor.Equilibrated.Norm * accuracy.EquilibratedNorm) + accuracy.Size;
        double inResidual = rounding * terms;
        double inForward = limbs == 2 ? ForwardNoise(accuracy, rounding) : 0;
        return inResidual + inForward;
    }

    /// <summary>The rounding that is the same in every pass once h has settled, which no correction shows.</summary>
    private double SteadyNoise(in Accuracy accuracy)
    {
        double ofImage = factor.Equilibrated.Norm * accuracy.EquilibratedNorm / 2;

        // A large r is rounded just once, in n directions, and each direction of h gets only its own share.
        double ofResidual = accuracy.Size / (8 * Math.Sqrt(a.N));
        return Epsilon * Epsilon * (ofImage + ofResidual);
    }

    /// <summary>A·r is rounded relative to ‖A‖·‖r‖, and the solve magnifies that by ‖A⁺‖.</summary>
    private double ForwardNoise(in Accuracy accuracy, double rounding) =>
        rounding * factor.Equilibrated.Condition * Math.Max(0, accuracy.Residual);
}

using Plumb.Kernels;
using Plumb.Problem;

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

    /// <summary>Each coefficient down to this share of their norm is refined to its own last digit.</summary>
    private const double SmallCoefficient = 1e-4;

    private const double LeftoverShare = 1e-3;

    /// <summary>The rate varies from step to step, so what was observed once counts tenfold.</summary>
    private const double RateMargin = 10;

    /// <summary>A correction that is more than this share of the one before has stalled.</summary>
    private const double StalledRate = 0.7;

    /// <summary>One stall may be a change of direction; more than this many are the end of progress.</summary>
    private const int MaxStalls = 3;

    private readonly PassNoise _noise = new(a, factor);
    private readonly Demand _demand = a.Plan.Demand;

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

    /// <summary>Whether the plain method is known to be as accurate as the job asks.</summary>
    public bool IsMetAtFirst(in Accuracy accuracy) => _demand.IsRelaxed && accuracy.Error <= Target(accuracy);

    /// <summary>Takes in a correction, which h and the norms in <paramref name="accuracy"/> already have.</summary>
    /// <param name="accuracy">Of one vector.</param>
    /// <param name="correction">The image norm of its correction.</param>
    /// <param name="contraction">The expected rate.</param>
    /// <param name="pass">What measured the defect.</param>
    public void Update(ref Accuracy accuracy, double correction, double contraction, ChosenPass pass)
    {
        double observedRate = correction / accuracy.Correction;
        double rate = Math.Min(1, Math.Max(contraction, RateMargin * observedRate));
        double predicted = correction == 0 ? 0 : correction * rate;
        double noise = _noise.Of(pass.Kind, accuracy);
        bool isNoise = correction <= noise;
        bool hasStalled = observedRate > StalledRate;

        // What a coarse pass leaves by its noise says nothing about the rate of the next step.
        accuracy.Correction = pass.IsCoarse ? Math.Max(correction, noise / rate) : correction;
        if (pass.Kind.IsAccurate())
            accuracy.UpdateNoise = noise + _noise.OfUpdate(correction + predicted);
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
            bool mayHideNoise = _noise.HasPlainProducts || pass.IsCoarse;
            double unseen = mayHideNoise ? noise : Math.Clamp(correction, _noise.Steady(accuracy), noise);
            accuracy.Error = Math.Max(predicted, unseen);
        }

        bool isAccurate = accuracy.Error <= Target(accuracy) && predicted <= FineTarget(accuracy);
        bool isAtItsLimit = isNoise && !pass.IsCoarse && (hasStalled || _noise.HasPlainProducts || correction == 0);
        accuracy.IsDone = isAccurate || isAtItsLimit || accuracy.Stalls > MaxStalls;
    }

    /// <summary>The error to aim for: the target, or less if that brings small coefficients their last digit.</summary>
    public double FineTarget(in Accuracy accuracy)
    {
        double smallest = Math.Max(accuracy.EquilibratedSmallest, SmallCoefficient * accuracy.EquilibratedNorm);
        double fatalForSmallest = smallest / factor.Equilibrated.InverseNorm;
        if ((goal & Goal.Coefficients) != 0 && fatalForSmallest > 0 && !_demand.IsRelaxed)
            return Math.Min(Target(accuracy), _demand.OfRefinement * fatalForSmallest);
        return Target(accuracy);
    }

    /// <summary>The error at which the wanted results are final.</summary>
    public double Target(in Accuracy accuracy)
    {
        if ((goal & Goal.Everything) != 0)
        {
            double everything = Epsilon * Epsilon * Math.Max(accuracy.Size, accuracy.EquilibratedNorm);
            double ofLeftover = (goal & Goal.Leftover) == 0 ? 0 : LeftoverShare * accuracy.Residual;
            return Math.Max(Math.Max(everything, _noise.Steady(accuracy)), ofLeftover);
        }

        double asked = _demand.OfRefinement * accuracy.FatalError(goal, factor);
        return Math.Min(asked, accuracy.FurtherTarget ?? double.MaxValue);
    }
}

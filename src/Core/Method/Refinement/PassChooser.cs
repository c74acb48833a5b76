namespace Plumb.Method;

/// <summary>A pass for a step of refinement. It is coarse if a finer one could get further.</summary>
internal readonly record struct ChosenPass(PassKind Kind, bool IsCoarse);

/// <summary>Picks, for each step of refinement, the cheapest pass whose noise holds no vector back.</summary>
internal readonly struct PassChooser(Equation equation, Factor factor, Goal goal)
{
    /// <summary>A pass's noise must be this many times below the error that it is to reach.</summary>
    private const double Margin = 4;

    /// <summary>Steps often gain this many times more than the error model expects.</summary>
    private const double Luck = 100;

    /// <summary>An update that cannot finish the work must at least lower the error by this much.</summary>
    private const double LeastGain = 1e3;

    private readonly StoppingRule _rule = new(equation.A, factor, goal);
    private readonly PassNoise _noise = new(equation.A, factor);

    public static bool AllowsBiasedSums(Equation equation, Factor factor) =>
        PassCosts.BiasedSumsPay(equation.A.Plan, equation.Count) && PassCosts.CanBoundTerms(equation.A, factor.P);

    /// <param name="accuracies">Of all vectors.</param>
    /// <param name="contraction">The expected rate.</param>
    /// <param name="isCounted">Whether the steps are fixed, so that each must get as far as it can.</param>
    public ChosenPass Choose(Accuracy[] accuracies, double contraction, bool isCounted)
    {
        PassKind finest = NeedsThirdLimb(accuracies) ? PassKind.ThreeLimbs : PassKind.DoubleDouble;
        if ((goal & Goal.Everything) != 0 || !PassCosts.Matter(equation.A.Plan, equation.Count))
            return new(finest, IsCoarse: false);

        if (equation.CanUseSquare && GainsBySquare(accuracies))
            return new(PassKind.Square, IsCoarse: true);

        bool canUpdate = equation.HasHadAccuratePass && !isCounted && equation.Checkpoint is not null;
        if (canUpdate && IsWorthUpdating(accuracies, contraction))
            return new(PassKind.Update, IsCoarse: true);

        double gain = isCounted ? 0 : contraction / Luck;
        if (AllowsBiasedSums(equation, factor) && Serves(PassKind.Biased, accuracies, gain))
            return new(PassKind.Biased, IsCoarse: true);
        if (finest == PassKind.ThreeLimbs && Serves(PassKind.DoubleDouble, accuracies, gain))
            return new(PassKind.DoubleDouble, IsCoarse: true);
        return new(finest, IsCoarse: false);
    }

    /// <summary>Whether a double-double sum of A·r would keep a vector from its target.</summary>
    private bool NeedsThirdLimb(Accuracy[] accuracies)
    {
        if (_noise.HasPlainProducts)
            return false;
        foreach (ref Accuracy accuracy in accuracies.AsSpan())
        {
            if (!accuracy.IsDone && Margin * _noise.OfForward(accuracy, DoubleDouble.Rounding) > _rule.Target(accuracy))
                return true;
        }

        return false;
    }

    /// <summary>A vector that is done goes through the pass too, and must come out of it no worse.</summary>
    private bool Serves(PassKind kind, Accuracy[] accuracies, double gain)
    {
        foreach (ref Accuracy accuracy in accuracies.AsSpan())
        {
            double reached = accuracy.IsDone ? 0 : accuracy.Error * gain;
            if (!(Margin * _noise.Of(kind, accuracy) <= Math.Max(_rule.Target(accuracy), reached)))
                return false;
        }

        return true;
    }

    /// <summary>Such steps cost no pass, so they go on until every vector is done or down to their noise.</summary>
    private bool GainsBySquare(Accuracy[] accuracies)
    {
        foreach (ref Accuracy accuracy in accuracies.AsSpan())
        {
            double noise = _noise.Of(PassKind.Square, accuracy);
            if (!accuracy.IsDone && (accuracy.Error > Margin * noise || noise <= _rule.Target(accuracy)))
                return true;
        }

        return false;
    }

    private bool IsWorthUpdating(Accuracy[] accuracies, double contraction)
    {
        bool canFinish = true;
        bool gains = true;
        bool needsTwoSteps = false;
        foreach (ref Accuracy accuracy in accuracies.AsSpan())
        {
            double target = _rule.FineTarget(accuracy);
            bool isReachable = accuracy.UpdateNoise <= target;
            canFinish &= isReachable;
            gains &= isReachable || LeastGain * accuracy.UpdateNoise <= accuracy.Error;
            needsTwoSteps |= !accuracy.IsDone && accuracy.Error * contraction > target;
        }

        return canFinish || (gains && needsTwoSteps);
    }
}

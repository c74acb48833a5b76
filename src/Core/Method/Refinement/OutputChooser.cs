using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>Picks the cheapest pass that writes a long result as accurately as the job asks.</summary>
/// <param name="equation">The equation.</param>
/// <param name="factor">Its factor.</param>
/// <param name="goal">The long result: the residual or the image.</param>
internal readonly struct OutputChooser(Equation equation, Factor factor, Goal goal)
{
    /// <summary>The error model overstates a correction by up to this much, and a draft in vain costs little.</summary>
    private const double Hope = 1e4;

    private readonly PassNoise _noise = new(equation.A, factor);

    /// <summary>Whether a draft from the next accurate pass is likely to be near enough to be finished.</summary>
    public bool IsWorthDrafting(Accuracy[] accuracies)
    {
        bool isPlainEnough = true;
        foreach (ref Accuracy accuracy in accuracies.AsSpan())
        {
            double change = accuracy.Error * factor.Equilibrated.InverseNorm / Hope;
            if (!(_noise.OfPlainImage(change) <= equation.A.Plan.Demand.OfLastPass * accuracy.Size))
                return false;
            isPlainEnough &= Noise(PassKind.Plain, accuracy, change) <= Allowed(accuracy);
        }

        return !isPlainEnough;
    }

    /// <summary>Notes in each accuracy what the pass will add.</summary>
    public PassKind Choose(Accuracy[] accuracies)
    {
        ShortVectors? change = equation.HasDraft ? equation.Checkpoint!.ChangeTo(equation.H) : null;
        if (TryAdopt(PassKind.Plain, accuracies, change))
            return PassKind.Plain;
        if (change is not null && TryAdopt(PassKind.Update, accuracies, change))
            return PassKind.Update;
        if (PassChooser.AllowsBiasedSums(equation, factor) && TryAdopt(PassKind.Biased, accuracies, change))
            return PassKind.Biased;
        return PassKind.DoubleDouble;
    }

    private bool TryAdopt(PassKind kind, Accuracy[] accuracies, ShortVectors? change)
    {
        for (int v = 0; v < accuracies.Length; v++)
        {
            if (!(Noise(kind, accuracies[v], change?.Norm(v) ?? 0) <= Allowed(accuracies[v])))
                return false;
        }

        for (int v = 0; v < accuracies.Length; v++)
            accuracies[v].OutputError = Noise(kind, accuracies[v], change?.Norm(v) ?? 0);
        return true;
    }

    private double Allowed(in Accuracy accuracy) =>
        equation.A.Plan.Demand.OfLastPass * accuracy.FatalError(goal, factor);

    /// <param name="kind">The pass.</param>
    /// <param name="accuracy">Of one vector.</param>
    /// <param name="change">The norm of what its h has gained since the draft.</param>
    private double Noise(PassKind kind, in Accuracy accuracy, double change) => kind switch
    {
        PassKind.Plain => _noise.OfPlainImage(accuracy.EquilibratedNorm),

        // The draft itself may have come from biased sums.
        PassKind.Update => _noise.OfPlainImage(change)
            + _noise.OfBiasedImage(accuracy)
            + (DraftRests.Rounding * accuracy.FatalError(goal, factor)),
        _ => _noise.OfBiasedImage(accuracy),
    };
}

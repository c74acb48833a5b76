namespace Plumb.Method;

/// <summary>For a result that is usable, but that multiprecision would improve.</summary>
internal static class Escalation
{
    /// <summary>Has the driver start again in multiprecision. Where that is not to be had, the result stands.</summary>
    public static void AskForMoreDigits(WideMatrix a, Factor factor)
    {
        if (factor.Big is null && a.Plan.Spec.Options.Refinements is null && BigFactorizer.CanFactor(a))
            throw new NotConvergedException("double precision is not enough");
    }
}

using Plumb.Method;
using Plumb.Problem;

namespace Plumb.Running;

/// <summary>What a user should know about a result that was given.</summary>
internal static class JobWarnings
{
    public static List<string> Of(WideMatrix a, Factor factor, Verdict verdict)
    {
        JobSpec spec = a.Plan.Spec;
        List<string> warnings = [];
        if (factor.Rank < a.ShortSide.RowsInUse)
            warnings.Add(OfRank(a, factor, verdict.GivenUp));
        if (spec.Options.Method == SolveMethod.Iterative && factor.Method == SolveMethod.Direct)
            warnings.Add("the direct method was used, as the iterative one could not do this job");

        Demand demand = a.Plan.Demand;
        double expected = demand.IsRelaxed ? demand.Tolerance : Demand.NotableError;
        if (verdict.ReportedError > expected && spec.Command != JobCommand.Factor)
            warnings.Add($"the relative error may be as large as {verdict.ReportedError:0e0}{Cause(a, verdict)}");
        return warnings;
    }

    private static string OfRank(WideMatrix a, Factor factor, int givenUp)
    {
        int rows = a.ShortSide.RowsInUse;
        int redundant = rows - factor.Rank - givenUp;
        List<string> deeds = [];
        if (redundant > 0)
            deeds.Add($"dropped {Counted(redundant, "dependent " + a.Plan.RowNoun)}");
        if (givenUp > 0)
            deeds.Add($"gave up {Counted(givenUp, "weak direction")} that may be real");

        bool canKeep = givenUp > 0 && BigFactorizer.CanFactor(a);
        string advice = canKeep ? $"; a {a.Plan.Spec.Names.RankTolerance} of 0 keeps all but exact dependencies" : "";
        return $"the rank is {factor.Rank}, not {rows}: {string.Join(", and ", deeds)}{advice}";
    }

    private static string Cause(WideMatrix a, Verdict verdict)
    {
        if (verdict.IsBalanced)
            return ": the least norm would have ruined the fit, so it was taken with the unknowns' units balanced";
        if (verdict.GivenUp > 0)
            return ", as the exact result may lie in what was given up";
        if (verdict.Cost > verdict.Error)
            return $", as the {a.Plan.RowNoun}s are dependent only up to rounding";
        return a.Plan.Spec.Options.Refinements is null ? "" : $"; {a.Plan.Spec.Names.FullRefinement} would lower it";
    }

    private static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}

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

        int rows = a.ShortSide.RowsInUse;
        int dropped = rows - factor.Rank;
        if (dropped > 0)
        {
            string noun = dropped == 1 ? a.Plan.RowNoun : a.Plan.RowNoun + "s";
            warnings.Add($"the rank is {factor.Rank}, not {rows}: dropped {dropped} dependent {noun}");
        }

        if (spec.Options.Method == SolveMethod.Iterative && factor.Method == SolveMethod.Direct)
            warnings.Add("the direct method was used, as the iterative one could not do this job");

        if (verdict.Shortfall > Verdict.NotableError)
        {
            string advice = spec.Options.Refinements is null ? "" : $"; {spec.Names.FullRefinement} would lower it";
            warnings.Add($"the relative error may be as large as {verdict.ReportedError:0e0}{advice}");
        }

        return warnings;
    }
}

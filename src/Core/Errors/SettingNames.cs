namespace Plumb;

/// <summary>
/// What a caller calls the settings that Core's messages advise changing, so that the advice can be followed where it
/// is read: a property in a program, a flag on a command line.
/// </summary>
/// <param name="RankTolerance">The rank tolerance.</param>
/// <param name="Transpose">The way to use the conjugate transpose.</param>
/// <param name="FullRefinement">The way to refine until converged.</param>
/// <param name="Operators">The way to name assemblies with operators.</param>
internal sealed record SettingNames(string RankTolerance, string Transpose, string FullRefinement, string Operators)
{
    public static SettingNames Library { get; } = new(
        RankTolerance: "FactorOptions.RankTolerance",
        Transpose: "LinearMap.Transpose",
        FullRefinement: "leaving FactorOptions.Refinements null",
        Operators: "the list of assemblies");
}

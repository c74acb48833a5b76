namespace Plumb.Formats;

/// <summary>
/// Core's settings as the command spells them. The coordinator and the nodes answer in these words too.
/// </summary>
internal static class FlagNames
{
    public static SettingNames Settings { get; } = new(
        RankTolerance: "--rank-tol",
        Transpose: "--transpose",
        FullRefinement: "--refine auto",
        Operators: "--operators");
}

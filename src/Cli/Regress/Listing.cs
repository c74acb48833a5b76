namespace Plumb.Cli.Regress;

internal static class Listing
{
    private const int MostNames = 12;

    /// <summary>Names for a message of one line, which a thousand levels would swamp.</summary>
    public static string Of(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostNames)) + (names.Count > MostNames ? $" and {names.Count - MostNames} more" : "");
}

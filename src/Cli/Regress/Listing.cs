namespace Plumb.Cli.Regress;

internal static class Listing
{
    /// <summary>Names for a message of one line, which a thousand levels would swamp.</summary>
    public static string Of(IReadOnlyList<string> names, int most = 12) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most} more" : "");
}

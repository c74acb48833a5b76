namespace Plumb.Regression;

/// <summary>Names for a message of one line, which a thousand levels would swamp.</summary>
internal static class NameList
{
    public static string Of(IReadOnlyList<string> names, int most = 12)
    {
        string shown = string.Join(", ", names.Take(most));
        return names.Count > most ? $"{shown} and {names.Count - most} more" : shown;
    }
}

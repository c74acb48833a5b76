namespace Plumb.Formats;

/// <summary>An option's list of names or markers, on a command line or in a query.</summary>
internal static class CommaList
{
    /// <summary>Stands in for an escaped comma while a list is split. No argument can hold it.</summary>
    private const string KeptComma = "\0";

    /// <summary>Items are separated by commas; a comma inside one is written \,.</summary>
    public static IEnumerable<string> Split(string list) => list
        .Replace(@"\,", KeptComma, StringComparison.Ordinal)
        .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        .Select(name => name.Replace(KeptComma, ",", StringComparison.Ordinal));
}

using Plumb.Formats;

namespace Plumb.Cli.Shell;

/// <summary>Suggestions for a mistyped name.</summary>
internal static class Spelling
{
    /// <summary>Counting edits takes the square of a word's length.</summary>
    private const int LongestWord = 256;

    /// <summary>A shorter word is in too many names to suggest any.</summary>
    private const int ShortestFragment = 3;

    /// <summary>With more edits than one in so many letters, it is another word.</summary>
    private const int LettersPerEdit = 3;

    /// <summary>The candidate fewest edits away, or one that contains the word; null if none is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string[] names = [.. candidates];
        return FewestEdits(word, names) ?? Containing(word, names);
    }

    private static string? FewestEdits(string word, string[] names)
    {
        if (word.Length > LongestWord)
            return null;
        string? nearest = null;
        int allowed = Math.Max(1, word.Length / LettersPerEdit);
        foreach (string name in names)
        {
            if (Math.Abs(name.Length - word.Length) > allowed)
                continue;
            int edits = EditDistance.Between(word.ToUpperInvariant(), name.ToUpperInvariant());
            if (edits <= allowed)
            {
                nearest = name;
                allowed = edits - 1;
            }
        }

        return nearest;
    }

    private static string? Containing(string word, string[] names) => word.Length >= ShortestFragment
        ? Array.Find(names, name => name.Contains(word, StringComparison.OrdinalIgnoreCase))
        : null;
}

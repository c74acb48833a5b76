using Plumb.Formats;

namespace Plumb.Cli.Shell;

/// <summary>Suggestions for a mistyped name.</summary>
internal static class Spelling
{
    private const int LongestWord = 256;

    /// <summary>The candidate fewest edits away, or one that contains the word; null if none is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string? nearest = null, containing = null;
        int fewest = Math.Max(1, word.Length / 3) + 1;
        foreach (string candidate in candidates)
        {
            if (word.Length >= 3 && candidate.Contains(word, StringComparison.OrdinalIgnoreCase))
                containing ??= candidate;
            if (word.Length > LongestWord || Math.Abs(candidate.Length - word.Length) >= fewest)
                continue;
            int edits = EditDistance.Between(word.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (edits < fewest)
                (nearest, fewest) = (candidate, edits);
        }

        return nearest ?? containing;
    }
}

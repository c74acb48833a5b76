namespace Plumb.Formats;

/// <summary>Matches *, ? and [a-z] as a shell does, in the names of folders too.</summary>
internal static class Glob
{
    public static bool HasWildcards(string pattern) => pattern.AsSpan().ContainsAny('*', '?', '[');

    /// <summary>The files and folders that match. A path that exists stands for itself, wildcards and all.</summary>
    public static IEnumerable<string> Expand(string pattern)
    {
        if (!HasWildcards(pattern) || Path.Exists(pattern))
            return [pattern];
        string namePattern = Path.GetFileName(pattern);
        return Expand(Path.GetDirectoryName(pattern) ?? "").SelectMany(folder => MatchesIn(folder, namePattern));
    }

    /// <summary>An empty folder name stands for the current one.</summary>
    private static IEnumerable<string> MatchesIn(string folder, string pattern)
    {
        if (folder.Length > 0 && !Directory.Exists(folder))
            yield break;
        foreach (string entry in Directory.EnumerateFileSystemEntries(folder.Length == 0 ? "." : folder))
        {
            string name = Path.GetFileName(entry);
            bool staysHidden = name.StartsWith('.') && !pattern.StartsWith('.');
            if (!staysHidden && Matches(pattern, name))
                yield return Path.Combine(folder, name);
        }
    }

    /// <summary>A star takes no letters at first, and one more each time that what follows it fails.</summary>
    private static bool Matches(string pattern, string name)
    {
        int inPattern = 0;
        int inName = 0;
        int afterStar = -1;
        int starTakesUpTo = 0;
        while (inName < name.Length)
        {
            ReadOnlySpan<char> rest = pattern.AsSpan(inPattern);
            if (rest.StartsWith('*'))
            {
                inPattern++;
                afterStar = inPattern;
                starTakesUpTo = inName;
            }
            else if (MatchOne(rest, name[inName]) is > 0 and int used)
            {
                inPattern += used;
                inName++;
            }
            else if (afterStar >= 0)
            {
                starTakesUpTo++;
                inPattern = afterStar;
                inName = starTakesUpTo;
            }
            else
            {
                return false;
            }
        }

        return !pattern.AsSpan(inPattern).ContainsAnyExcept('*');
    }

    /// <summary>The length of the pattern's first element if it matches the letter, otherwise 0.</summary>
    private static int MatchOne(ReadOnlySpan<char> pattern, char letter)
    {
        if (pattern.IsEmpty)
            return 0;

        // A bracket that is not closed, or closed at once, is only a letter.
        int close = pattern[0] == '[' ? pattern.IndexOf(']') : -1;
        if (close < 2)
            return pattern[0] == '?' || pattern[0] == letter ? 1 : 0;
        ReadOnlySpan<char> set = pattern[1..close];
        bool matches = set[0] is '!' or '^' ? !IsInSet(set[1..], letter) : IsInSet(set, letter);
        return matches ? close + 1 : 0;
    }

    private static bool IsInSet(ReadOnlySpan<char> set, char letter)
    {
        while (!set.IsEmpty)
        {
            int length = set is [_, '-', _, ..] ? 3 : 1;
            if (set[0] <= letter && letter <= set[length - 1])
                return true;
            set = set[length..];
        }

        return false;
    }
}

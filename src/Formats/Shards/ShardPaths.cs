namespace Plumb.Formats;

/// <summary>Finds the files that a path, a folder or a glob stands for.</summary>
internal static class ShardPaths
{
    public static IReadOnlyList<string> Expand(string pattern)
    {
        if (pattern.Length == 0 || pattern.Contains('\0', StringComparison.Ordinal))
            throw new InvalidInputException($"{ReadContext.Quote(pattern)} is not a file name");
        if (pattern == InputFile.StandardInput || File.Exists(pattern))
            return [pattern];
        ReadContext context = new(pattern, ReadOptions.Default, StoreFactory.Memory, default);
        return context.Guard(() => Search(pattern, context));
    }

    /// <summary>Runs of digits compare as numbers, so part2 comes before part10.</summary>
    public static int CompareNaturally(string left, string right)
    {
        ReadOnlySpan<char> a = left, b = right;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            int digitsA = Digits(a), digitsB = Digits(b), order;
            if (digitsA > 0 && digitsB > 0)
            {
                ReadOnlySpan<char> x = a[..digitsA].TrimStart('0'), y = b[..digitsB].TrimStart('0');
                order = x.Length != y.Length ? x.Length - y.Length : x.SequenceCompareTo(y);
            }
            else
            {
                (order, digitsA, digitsB) = (char.ToLowerInvariant(a[0]) - char.ToLowerInvariant(b[0]), 1, 1);
            }

            if (order != 0)
                return order;
            a = a[digitsA..];
            b = b[digitsB..];
        }

        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(left, right);
    }

    private static List<string> Search(string pattern, ReadContext context)
    {
        bool folder = Directory.Exists(pattern);
        if (!folder && !IsGlob(pattern))
            throw context.Fault("no such file");
        List<string> files = folder ? [.. Directory.EnumerateFiles(pattern).Where(IsShard)] : [.. Match(pattern).Where(File.Exists)];
        files.Sort(CompareNaturally);
        return files.Count > 0 ? files : throw context.Fault(folder ? "the folder holds no data files" : "no file matches");
    }

    private static int Digits(ReadOnlySpan<char> text) => text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;

    private static bool IsGlob(string pattern) => pattern.AsSpan().ContainsAny('*', '?', '[');

    /// <summary>Leaves out what tools and people put beside the data: _SUCCESS, checksums, hidden files, notes.</summary>
    private static bool IsShard(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        return name[0] is not ('.' or '_' or '~') && name[^1] != '~' && name is not ("thumbs.db" or "desktop.ini")
            && Path.GetFileNameWithoutExtension(name) is not ("readme" or "license") && Path.GetExtension(name) is not (".crc" or ".md" or ".json");
    }

    private static IEnumerable<string> Match(string pattern)
    {
        if (!IsGlob(pattern) || Path.Exists(pattern))
            return [pattern];
        string name = Path.GetFileName(pattern);
        return Match(Path.GetDirectoryName(pattern) ?? "").Where(parent => parent.Length == 0 || Directory.Exists(parent)).SelectMany(parent =>
            Directory.EnumerateFileSystemEntries(parent.Length == 0 ? "." : parent)
                .Select(entry => Path.GetFileName(entry))
                .Where(entry => (entry[0] != '.' || name.StartsWith('.')) && Matches(name, entry))
                .Select(entry => Path.Combine(parent, entry)));
    }

    /// <summary>As a shell matches *, ? and [a-z].</summary>
    private static bool Matches(string pattern, string name)
    {
        int p = 0, n = 0, afterStar = -1, starEnd = 0;
        while (n < name.Length)
        {
            if (p < pattern.Length && pattern[p] == '*')
                (afterStar, starEnd) = (++p, n);
            else if (p < pattern.Length && MatchOne(pattern.AsSpan(p), name[n]) is > 0 and int used)
                (p, n) = (p + used, n + 1);
            else if (afterStar >= 0)
                (p, n) = (afterStar, ++starEnd);
            else
                return false;
        }

        return !pattern.AsSpan(p).ContainsAnyExcept('*');
    }

    /// <summary>The length of the pattern's first element if it matches the letter, otherwise 0.</summary>
    private static int MatchOne(ReadOnlySpan<char> pattern, char letter)
    {
        int close = pattern[0] == '[' ? pattern.IndexOf(']') : -1;
        if (close < 2)
            return pattern[0] == '?' || pattern[0] == letter ? 1 : 0;
        bool negated = pattern[1] is '!' or '^', found = false;
        for (int i = negated ? 2 : 1; i < close; i++)
        {
            char least = pattern[i];
            if (i + 2 < close && pattern[i + 1] == '-')
                i += 2;
            found |= least <= letter && letter <= pattern[i];
        }

        return found != negated ? close + 1 : 0;
    }
}

using Plumb.Formats;

namespace Plumb.Protocol;

/// <summary>
/// The folder of shared files. No path leaves it, by ".." or by a link; every refusal is an
/// <see cref="InvalidInputException"/>. It never changes, so any thread may use it.
/// </summary>
internal sealed class DataRoot
{
    // Linux's own limits.
    private const int MaxLinks = 40;
    private const int MaxPathLength = 4096;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    public DataRoot(string folder)
    {
        if (!Directory.Exists(folder))
            throw new InvalidInputException($"{folder}: the data root is not a folder");
        Folder = Path.TrimEndingDirectorySeparator(FollowLinks(Path.GetFullPath(folder), folder));
    }

    public string Folder { get; }

    /// <summary>The full path, free of links, of a file that need not exist yet.</summary>
    public string Resolve(string relativePath)
    {
        if (!LeadsDownward(relativePath))
        {
            throw new InvalidInputException(
                $"{relativePath}: a path must be relative to the data root, and stay inside it");
        }

        return Confine(Path.Combine(Folder, relativePath), relativePath);
    }

    /// <summary>The full paths of the shards that a path, a glob or a folder stands for, each one checked.</summary>
    public IReadOnlyList<Shard> Expand(string pathGlobOrFolder) =>
    [
        .. MatrixFile.Expand(Resolve(pathGlobOrFolder))
            .Select(shard => shard with { Path = Confine(shard.Path, pathGlobOrFolder) }),
    ];

    private static bool LeadsDownward(string path) =>
        path.Length is > 0 and <= MaxPathLength
        && !path.Contains('\0')
        && !Path.IsPathRooted(path)
        && !path.Split(Separators).Contains("..");

    private string Confine(string path, string displayName)
    {
        string real = FollowLinks(path, displayName);
        string prefix = Path.EndsInDirectorySeparator(Folder) ? Folder : Folder + Path.DirectorySeparatorChar;
        bool isInside = real == Folder || real.StartsWith(prefix, StringComparison.Ordinal);
        if (!isInside)
            throw new InvalidInputException($"{displayName}: a link leads outside the data root");
        return real;
    }

    /// <summary>
    /// Resolves one name at a time, as the system does, since a link's target may itself hold links and "..".
    /// </summary>
    private static string FollowLinks(string fullPath, string displayName)
    {
        string current = "";
        Stack<string> namesLeft = new();
        int links = 0;
        ContinueWith(fullPath);
        while (namesLeft.TryPop(out string? name))
        {
            string next = name switch
            {
                "." => current,
                ".." => Path.GetDirectoryName(current) ?? current,
                _ => Path.Combine(current, name),
            };
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                current = next;
                continue;
            }

            links++;
            if (links > MaxLinks)
                throw new InvalidInputException($"{displayName}: too many levels of links");
            ContinueWith(target);
        }

        return current;

        void ContinueWith(string path)
        {
            string root = Path.GetPathRoot(path) ?? "";
            if (root.Length > 0)
                current = root;
            string[] names = path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
            foreach (string name in Enumerable.Reverse(names))
                namesLeft.Push(name);
        }
    }
}

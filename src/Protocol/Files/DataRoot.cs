using Plumb.Formats;

namespace Plumb.Protocol;

/// <summary>The folder of shared files. No path leaves it, by ".." or by a link; every refusal is an <see cref="InvalidInputException"/>.</summary>
internal sealed class DataRoot
{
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
        if (relativePath.Length is 0 or > MaxPathLength || relativePath.Contains('\0') || Path.IsPathRooted(relativePath) || relativePath.Split(Separators).Contains(".."))
            throw new InvalidInputException($"{relativePath}: a path must be relative to the data root, and stay inside it");
        return Confine(Path.Combine(Folder, relativePath), relativePath);
    }

    /// <summary>The full paths of the shards that a path, a glob or a folder stands for, each one checked.</summary>
    public IReadOnlyList<string> Expand(string pathGlobOrFolder) =>
        [.. MatrixFile.Expand(Resolve(pathGlobOrFolder)).Select(shard => Confine(shard, pathGlobOrFolder))];

    private string Confine(string path, string name)
    {
        string real = FollowLinks(path, name);
        string prefix = Path.EndsInDirectorySeparator(Folder) ? Folder : Folder + Path.DirectorySeparatorChar;
        return real == Folder || real.StartsWith(prefix, StringComparison.Ordinal) ? real : throw new InvalidInputException($"{name}: a link leads outside the data root");
    }

    /// <summary>Resolves one name at a time, as the system does, since a link's target may itself hold links and "..".</summary>
    private static string FollowLinks(string fullPath, string name)
    {
        string current = "";
        Stack<string> rest = new();
        Push(fullPath);
        for (int links = 0; rest.TryPop(out string? part);)
        {
            string next = part switch { "." => current, ".." => Path.GetDirectoryName(current) ?? current, _ => Path.Combine(current, part) };
            if (new FileInfo(next).LinkTarget is not { } target)
                current = next;
            else if (++links <= MaxLinks)
                Push(target);
            else
                throw new InvalidInputException($"{name}: too many levels of links");
        }

        return current;

        void Push(string path)
        {
            string root = Path.GetPathRoot(path) ?? "";
            if (root.Length > 0)
                current = root;
            foreach (string part in Enumerable.Reverse(path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries)))
                rest.Push(part);
        }
    }
}

namespace Plumb.Formats;

/// <summary>Finds the files that a path, a folder or a glob stands for.</summary>
internal static class ShardPaths
{
    /// <summary>Far more than any table is partitioned by. Only a link to a folder above it goes deeper.</summary>
    private const int MostFolders = 32;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    public static IReadOnlyList<Shard> Expand(string pattern)
    {
        FileNames.Check(pattern);
        if (pattern == FileNames.StandardInput || File.Exists(pattern))
            return [new Shard(pattern)];
        ReadContext context = ReadContext.Named(pattern);
        return context.Guard(() => Search(pattern, context));
    }

    private static List<Shard> Search(string pattern, ReadContext context)
    {
        bool isFolder = Directory.Exists(pattern);
        if (!isFolder && !Glob.HasWildcards(pattern))
            throw context.Fault("no such file");
        if (isFolder)
            DeltaLog.Check(pattern, context);
        List<string> files = isFolder
            ? [.. FilesIn(pattern, depth: 0)]
            : [.. Glob.Expand(pattern).SelectMany(FilesOfMatch)];
        if (files.Count == 0)
            throw context.Fault(isFolder ? "the folder holds no data files" : "no file matches");
        files.Sort(NaturalOrder.Compare);

        // The folders that the user spelled out lead to the table, and are no part of it.
        int given = NamesIn(pattern).TakeWhile(name => isFolder || !Glob.HasWildcards(name)).Count();
        return files.ConvertAll(file => new Shard(file, PartitionOf(NamesIn(file).Skip(given).SkipLast(1))));
    }

    private static string[] NamesIn(string path) => path.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    private static string PartitionOf(IEnumerable<string> folders) =>
        string.Join('/', folders.Where(Shard.IsPartitionFolder));

    private static IEnumerable<string> FilesOfMatch(string path)
    {
        if (File.Exists(path))
            return [path];
        return Directory.Exists(path) && IsPartition(path) ? FilesIn(path, depth: 1) : [];
    }

    /// <summary>A folder's files, and all that lie anywhere within its partition folders.</summary>
    private static IEnumerable<string> FilesIn(string folder, int depth)
    {
        if (depth > MostFolders)
            throw new IOException($"its folders are more than {MostFolders} deep, or linked in a circle");
        IEnumerable<string> inner = Directory.EnumerateDirectories(folder)
            .Where(path => IsPartition(path) || (depth > 0 && !IsHidden(Path.GetFileName(path))));
        IEnumerable<string> own = Directory.EnumerateFiles(folder).Where(IsShard);
        return own.Concat(inner.SelectMany(path => FilesIn(path, depth + 1)));
    }

    private static bool IsPartition(string path) =>
        Path.GetFileName(path) is [not '.', ..] name && Shard.IsPartitionFolder(name);

    private static bool IsHidden(string name) => name[0] is '.' or '_' or '~';

    /// <summary>Leaves out what tools and people put beside the data.</summary>
    private static bool IsShard(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        bool isHiddenOrBackup = IsHidden(name) || name[^1] == '~';
        bool isFromWindows = name is "thumbs.db" or "desktop.ini";
        bool isNote = Path.GetFileNameWithoutExtension(name) is "readme" or "license";
        bool describesData = Path.GetExtension(name) is ".crc" or ".md" or ".json";
        return !(isHiddenOrBackup || isFromWindows || isNote || describesData);
    }
}

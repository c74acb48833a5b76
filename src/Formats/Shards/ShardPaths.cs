namespace Plumb.Formats;

/// <summary>Finds the files that a path, a folder or a glob stands for.</summary>
internal static class ShardPaths
{
    public static IReadOnlyList<string> Expand(string pattern)
    {
        FileNames.Check(pattern);
        if (pattern == FileNames.StandardInput || File.Exists(pattern))
            return [pattern];
        ReadContext context = ReadContext.Named(pattern);
        return context.Guard(() => Search(pattern, context));
    }

    private static List<string> Search(string pattern, ReadContext context)
    {
        bool isFolder = Directory.Exists(pattern);
        if (!isFolder && !Glob.HasWildcards(pattern))
            throw context.Fault("no such file");
        List<string> files = isFolder
            ? [.. Directory.EnumerateFiles(pattern).Where(IsShard)]
            : [.. Glob.Expand(pattern).Where(File.Exists)];
        if (files.Count == 0)
            throw context.Fault(isFolder ? "the folder holds no data files" : "no file matches");
        files.Sort(NaturalOrder.Compare);
        return files;
    }

    /// <summary>Leaves out what tools and people put beside the data.</summary>
    private static bool IsShard(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        bool isHiddenOrBackup = name[0] is '.' or '_' or '~' || name[^1] == '~';
        bool isFromWindows = name is "thumbs.db" or "desktop.ini";
        bool isNote = Path.GetFileNameWithoutExtension(name) is "readme" or "license";
        bool describesData = Path.GetExtension(name) is ".crc" or ".md" or ".json";
        return !(isHiddenOrBackup || isFromWindows || isNote || describesData);
    }
}

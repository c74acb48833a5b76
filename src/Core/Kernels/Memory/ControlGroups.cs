using System.Globalization;

namespace Plumb.Kernels;

/// <summary>Linux's control groups, of either version, as cgroups(7) and proc(5) describe their files.</summary>
internal static class ControlGroups
{
    /// <summary>The least limit of the process's group and of those above it; without one, the largest long.</summary>
    /// <param name="read">The text of a system file, or null if there is none.</param>
    public static long MemoryLimit(Func<string, string?> read)
    {
        string[] memberships = read("/proc/self/cgroup")?.Split('\n') ?? [];
        long least = long.MaxValue;
        foreach (string line in read("/proc/self/mountinfo")?.Split('\n') ?? [])
        {
            if (line.Split(' ') is not [_, _, _, string root, string mount, .., "-", string type, _, string options])
                continue;
            bool isFirstVersion = type == "cgroup" && Lists(options, "memory");
            if (!isFirstVersion && type != "cgroup2")
                continue;

            // The second version has one hierarchy, whose list of controllers is empty.
            if (GroupOf(memberships, controller: isFirstVersion ? "memory" : "") is not { } group)
                continue;
            string file = isFirstVersion ? "memory.limit_in_bytes" : "memory.max";
            least = Math.Min(least, LeastUpwards(read, Unescape(mount), Below(Unescape(root), group), file));
            if (isFirstVersion)
                least = Math.Min(least, Inherited(read($"{Unescape(mount)}/memory.stat")));
        }

        return least;
    }

    private static string? GroupOf(string[] memberships, string controller)
    {
        foreach (string line in memberships)
        {
            if (line.Split(':', 3) is [_, string controllers, string group] && Lists(controllers, controller))
                return group;
        }

        return null;
    }

    /// <summary>A container mounts only its own part of the hierarchy. Empty for that part's top.</summary>
    private static string Below(string root, string group)
    {
        string top = root.TrimEnd('/');
        return group.StartsWith(top + "/", StringComparison.Ordinal) ? group[top.Length..].TrimEnd('/') : "";
    }

    private static long LeastUpwards(Func<string, string?> read, string mount, string group, string file)
    {
        long own = Parse(read($"{mount}{group}/{file}"));
        if (group.Length == 0)
            return own;
        return Math.Min(own, LeastUpwards(read, mount, group[..group.LastIndexOf('/')], file));
    }

    /// <summary>The first version also tells the limit of the groups above the mount, which cannot be seen.</summary>
    private static long Inherited(string? statistics)
    {
        foreach (string line in statistics?.Split('\n') ?? [])
        {
            if (line.Split(' ') is ["hierarchical_memory_limit", string size])
                return Parse(size);
        }

        return long.MaxValue;
    }

    /// <summary>No limit is written as "max".</summary>
    private static long Parse(string? size) =>
        long.TryParse(size, CultureInfo.InvariantCulture, out long bytes) && bytes > 0 ? bytes : long.MaxValue;

    private static bool Lists(string list, string name) => Array.IndexOf(list.Split(','), name) >= 0;

    private static string Unescape(string path) =>
        path.Replace(@"\040", " ", StringComparison.Ordinal).Replace(@"\134", @"\", StringComparison.Ordinal);
}

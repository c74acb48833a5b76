using System.Globalization;

namespace Plumb.Kernels;

/// <summary>
/// How much memory this process may use. In a container the runtime reports only the 75% that it allows its own heap,
/// but large matrices lie outside that heap. The limits are read once.
/// </summary>
internal static class MachineMemory
{
    private static readonly string[] HeapSettings = ["HeapHardLimit", "HeapHardLimitPercent", "TotalPhysicalMemory"];

    /// <summary>All that the machine has. Elsewhere than on Linux it is what the runtime reports.</summary>
    public static long PhysicalBytes { get; } = Physical(ReadSystemFile) ?? RuntimeBytes;

    /// <summary>The least of that and the limits of the process's control groups. Beyond it lies a kill.</summary>
    public static long SystemBytes { get; } = Limit(ReadSystemFile, PhysicalBytes);

    /// <summary>The same, or a heap limit that the user has set if that is less.</summary>
    public static long LimitBytes { get; } = HasHeapLimit() ? Math.Min(SystemBytes, RuntimeBytes) : SystemBytes;

    /// <summary>What is resident now, but for mapped files, which the system can drop. 0 if it is not known.</summary>
    public static long HeldBytes => Held(ReadSystemFile);

    private static long RuntimeBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="read">The text of a system file, or null if there is none.</param>
    public static long? Physical(Func<string, string?> read) => Size(read("/proc/meminfo"), "MemTotal:");

    public static long Held(Func<string, string?> read) => Size(read("/proc/self/status"), "RssAnon:") ?? 0;

    public static long Limit(Func<string, string?> read, long physicalBytes) =>
        Math.Min(physicalBytes, ControlGroups.MemoryLimit(read));

    private static long? Size(string? table, string name)
    {
        foreach (string line in table?.Split('\n') ?? [])
        {
            if (line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [string key, string size, "kB"]
                && key == name
                && long.TryParse(size, CultureInfo.InvariantCulture, out long kibibytes))
            {
                return kibibytes << 10;
            }
        }

        return null;
    }

    private static bool HasHeapLimit() => Array.Exists(HeapSettings, name =>
        Environment.GetEnvironmentVariable("DOTNET_GC" + name) is not null
        || Environment.GetEnvironmentVariable("COMPlus_GC" + name) is not null
        || AppContext.GetData("System.GC." + name) is not null);

    public static string? ReadSystemFile(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

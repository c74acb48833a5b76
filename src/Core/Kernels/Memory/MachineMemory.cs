using System.Globalization;

namespace Plumb.Kernels;

/// <summary>
/// How much memory this process may use. In a container the runtime reports only the 75% that it allows its own heap,
/// but large matrices lie outside that heap. The sizes are read once.
/// </summary>
internal static class MachineMemory
{
    private static readonly string[] HeapSettings = ["HeapHardLimit", "HeapHardLimitPercent", "TotalPhysicalMemory"];

    /// <summary>All that the machine has. Elsewhere than on Linux it is what the runtime reports.</summary>
    public static long PhysicalBytes { get; } = Physical(ReadSystemFile) ?? RuntimeBytes;

    /// <summary>The least of that, the limits of the process's control groups, and a heap limit that was set.</summary>
    public static long LimitBytes { get; } = Limit(ReadSystemFile, PhysicalBytes, HasHeapLimit() ? RuntimeBytes : null);

    private static long RuntimeBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <param name="read">The text of a system file, or null if there is none.</param>
    public static long? Physical(Func<string, string?> read)
    {
        foreach (string line in read("/proc/meminfo")?.Split('\n') ?? [])
        {
            if (line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is ["MemTotal:", string size, "kB"]
                && long.TryParse(size, CultureInfo.InvariantCulture, out long kibibytes))
            {
                return kibibytes << 10;
            }
        }

        return null;
    }

    public static long Limit(Func<string, string?> read, long physicalBytes, long? heapLimitBytes)
    {
        long systemBytes = Math.Min(physicalBytes, ControlGroups.MemoryLimit(read));
        return Math.Min(systemBytes, heapLimitBytes ?? long.MaxValue);
    }

    private static bool HasHeapLimit() => Array.Exists(HeapSettings, name =>
        Environment.GetEnvironmentVariable("DOTNET_GC" + name) is not null
        || Environment.GetEnvironmentVariable("COMPlus_GC" + name) is not null
        || AppContext.GetData("System.GC." + name) is not null);

    private static string? ReadSystemFile(string path)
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

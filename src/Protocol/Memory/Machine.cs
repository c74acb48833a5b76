using MessagePack;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>The memory that a member draws on: a machine's, or a container's.</summary>
/// <param name="Id">The same for all members that share it.</param>
[MessagePackObject]
internal sealed record Machine([property: Key(0)] string Id, [property: Key(1)] long LimitBytes)
{
    public static Machine This { get; } = new(Identify(), MachineMemory.LimitBytes);

    private static string Identify()
    {
        // Where it cannot be told, a member is taken to be alone, so that nothing is refused on a guess.
        if (MachineMemory.ReadSystemFile("/proc/sys/kernel/random/boot_id") is not { } boot)
            return Guid.NewGuid().ToString();
        if (MachineMemory.LimitBytes >= MachineMemory.PhysicalBytes)
            return boot;
        string? groups = MachineMemory.ReadSystemFile("/proc/self/cgroup");
        return boot + new FileInfo("/proc/self/ns/cgroup").LinkTarget + groups;
    }
}

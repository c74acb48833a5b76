namespace Plumb.Kernels;

/// <summary>Whether more memory is to be had. Linux grants what it does not have, and kills for it later.</summary>
/// <param name="limitBytes">The most that one job may take.</param>
/// <param name="systemBytes">The most that the whole process may take.</param>
/// <param name="heldBytes">What the process has now.</param>
internal sealed class MemoryRoom(Func<long> limitBytes, Func<long> systemBytes, Func<long> heldBytes)
{
    /// <summary>Small jobs do not ask how much there is, since that slows their start.</summary>
    public const long SmallBytes = 32 << 20;

    public static MemoryRoom OfProcess { get; } =
        new(() => MachineMemory.LimitBytes, () => MachineMemory.SystemBytes, () => MachineMemory.HeldBytes);

    /// <summary>For work that starts later, when what is held now may be gone.</summary>
    public MemoryRoom WhenIdle => new(limitBytes, systemBytes, () => 0);

    public bool Fits(long bytes)
    {
        if (bytes <= SmallBytes)
            return true;
        if (bytes > limitBytes())
            return false;
        if (bytes + heldBytes() <= systemBytes())
            return true;
        DeadMemory.GiveBack();
        return bytes + heldBytes() <= systemBytes();
    }

    /// <summary>The sizes, for so many bytes that do not fit. The subject is the caller's to add.</summary>
    public string Shortage(long bytes)
    {
        string needs = $"needs about {bytes >> 20} MiB of memory, but this process has";
        if (bytes > limitBytes())
            return $"{needs} {limitBytes() >> 20} MiB";
        return $"{needs} {systemBytes() >> 20} MiB, of which {heldBytes() >> 20} MiB are in use";
    }
}

using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>What one job has asked of this process's memory, stage by stage.</summary>
internal sealed class MemoryAccount(MemoryRoom room)
{
    private long _keptBytes;

    public MemoryRoom Room => room;

    /// <summary>The estimate for the largest stage so far, with what earlier ones had left.</summary>
    public long PeakBytes { get; private set; }

    /// <summary>Decided once, so that the job does not change its mind as memory comes and goes.</summary>
    public bool? HasRoomForMultiprecision { get; set; }

    /// <summary>Whether a stage that is about to start fits, with what it holds already. If so, it counts.</summary>
    public bool Admits(long bytes, long heldBytes = 0)
    {
        if (!room.Fits(bytes - heldBytes))
            return false;
        PeakBytes = Math.Max(PeakBytes, _keptBytes + bytes);
        return true;
    }

    /// <summary>A stage has left this behind for the rest of the job.</summary>
    public void Keep(long bytes) => _keptBytes += bytes;
}

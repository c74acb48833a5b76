using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>Keeps the last few large buffers for use again. Fresh pages cost more than the copy that fills them.</summary>
internal static class SpareStorage
{
    private const long MinBytes = 128 << 10;
    private const long MaxKeptBytes = 64 << 20;

    private static readonly List<Storage> Spares = [];
    private static long _keptBytes;

    /// <summary>At least that many bytes, of any content.</summary>
    public static Storage Take(long bytes)
    {
        if (bytes < MinBytes)
            return Storage.Allocate(bytes);

        // Sizes within 3% share a buffer.
        long step = 1L << (BitOperations.Log2((ulong)bytes) - 5), size = (bytes + step - 1) & -step;
        lock (Spares)
        {
            if (Spares.FindLast(spare => spare.Bytes == size) is { } found)
            {
                Remove(found);
                return found;
            }
        }

        return Storage.Allocate(size);
    }

    public static void Return(Storage storage)
    {
        if (storage.Bytes is < MinBytes or > MaxKeptBytes)
        {
            storage.Dispose();
            return;
        }

        lock (Spares)
        {
            Spares.Add(storage);
            for (_keptBytes += storage.Bytes; _keptBytes > MaxKeptBytes; Remove(Spares[0]))
                Spares[0].Dispose();
        }
    }

    private static void Remove(Storage spare)
    {
        Spares.Remove(spare);
        _keptBytes -= spare.Bytes;
    }
}

using System.Numerics;
using Plumb.Kernels;

namespace Plumb.Protocol;

/// <summary>
/// Keeps the last few large buffers for use again. Fresh pages cost more than the copy that fills them.
/// </summary>
/// <remarks>Any thread may call it. The lock on <c>Spares</c> guards that list and its total.</remarks>
internal static class SpareStorage
{
    // Below this, the system's allocator uses its pages again by itself.
    private const long MinBytes = 128 << 10;

    // A few pieces' worth.
    private const long MaxKeptBytes = 64 << 20;

    // 32 sizes between one power of two and the next, so that lengths within 3% share a buffer.
    private const int SizeBits = 5;

    private const long IdleMilliseconds = 2000;

    // The oldest first.
    private static readonly List<Storage> Spares = [];
    private static long _keptBytes;
    private static long _lastReturn;

    /// <summary>At least that many bytes, of any content.</summary>
    public static Storage Take(long bytes)
    {
        if (bytes < MinBytes)
            return Storage.Allocate(bytes);

        long size = RoundUp(bytes);
        lock (Spares)
        {
            if (Spares.FindLast(spare => spare.Bytes == size) is { } found)
            {
                Remove(found);
                return found;
            }

            // As much goes as comes, so that spares add nothing to the peak.
            ShrinkTo(_keptBytes - size);
        }

        return Storage.AllocateReturnable(size);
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
            _lastReturn = Environment.TickCount64;
            Spares.Add(storage);
            _keptBytes += storage.Bytes;
            ShrinkTo(MaxKeptBytes);
        }
    }

    /// <summary>Gives the spares back to the system.</summary>
    public static void Clear()
    {
        lock (Spares)
            ShrinkTo(0);
    }

    /// <summary>The same, once none has come for a while.</summary>
    public static void ClearIfIdle()
    {
        if (Environment.TickCount64 - Volatile.Read(ref _lastReturn) >= IdleMilliseconds)
            Clear();
    }

    private static void ShrinkTo(long bytes)
    {
        while (_keptBytes > bytes && Spares is [Storage oldest, ..])
        {
            oldest.Dispose();
            Remove(oldest);
        }
    }

    private static long RoundUp(long bytes)
    {
        long step = 1L << (BitOperations.Log2((ulong)bytes) - SizeBits);
        return (bytes + step - 1) / step * step;
    }

    private static void Remove(Storage spare)
    {
        Spares.Remove(spare);
        _keptBytes -= spare.Bytes;
    }
}

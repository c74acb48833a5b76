using System.Buffers;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Plumb.Kernels;

/// <summary>Bytes that never move and may pass 2 GB: native memory, a pinned array or a mapping. Views keep it alive.</summary>
internal sealed unsafe partial class Storage : IDisposable
{
    private const int Alignment = 64;
    private const long HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    private Action? _release;

    private Storage(byte* pointer, long bytes, Action release)
    {
        Pointer = pointer;
        Bytes = bytes;
        _release = release;
    }

    ~Storage() => _release?.Invoke();

    public byte* Pointer { get; }

    public long Bytes { get; }

    /// <summary>Zeroed native memory. Large sizes cost nothing until they are touched.</summary>
    public static Storage Allocate(long bytes)
    {
        bool large = bytes >= 2 * HugePageBytes;
        long alignment = large ? HugePageBytes : Alignment;
        nint raw = (nint)NativeMemory.AllocZeroed((nuint)checked(bytes + alignment));
        byte* aligned = (byte*)((raw + alignment - 1) & -alignment);
        PreferHugePages(aligned, bytes);
        return new Storage(aligned, bytes, () => NativeMemory.Free((void*)raw));
    }

    /// <summary>The caller's memory, pinned and not copied.</summary>
    public static Storage Pin<T>(ReadOnlyMemory<T> memory)
        where T : unmanaged
    {
        MemoryHandle handle = memory.Pin();
        return new Storage((byte*)handle.Pointer, (long)memory.Length * sizeof(T), () => handle.Dispose());
    }

    /// <summary>A window of a mapping. It stays valid after the mapping itself is disposed.</summary>
    public static Storage Map(MemoryMappedFile mapping, long offset, long bytes, bool writable = false)
    {
        if (bytes == 0)
            return Allocate(0);
        MemoryMappedViewAccessor view = mapping.CreateViewAccessor(offset, bytes, writable ? MemoryMappedFileAccess.ReadWrite : MemoryMappedFileAccess.Read);
        byte* pointer = null;
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref pointer);
        return new Storage(pointer + view.PointerOffset, bytes, () =>
        {
            view.SafeMemoryMappedViewHandle.ReleasePointer();
            view.SafeMemoryMappedViewHandle.Dispose();
        });
    }

    public LongArray<T> As<T>()
        where T : unmanaged => new((T*)Pointer, Bytes / sizeof(T), this);

    public void Dispose()
    {
        Interlocked.Exchange(ref _release, null)?.Invoke();
        GC.SuppressFinalize(this);
    }

    /// <summary>Spares a large buffer most of its page faults. It is only a hint, so a refusal is of no consequence.</summary>
    public static void PreferHugePages(byte* start, long bytes)
    {
        long first = ((long)start + HugePageBytes - 1) & -HugePageBytes, end = ((long)start + bytes) & -HugePageBytes;
        if (end > first && OperatingSystem.IsLinux())
            _ = Madvise((byte*)first, (nuint)(end - first), AdviseHugePages);
    }

    /// <summary>Brings mapped values into memory, if they fit, by touching each page. The kernels' prefetches skip a page that is not there.</summary>
    public static void Load(LongArray<double> values, int threads, CancellationToken cancellation)
    {
        const long Stride = 4 << 20;
        long bytes = values.Length * sizeof(double), page = Environment.SystemPageSize;
        if (bytes < HugePageBytes || bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2)
            return;
        Team.For((int)((bytes + Stride - 1) / Stride), threads, part =>
        {
            cancellation.ThrowIfCancellationRequested();
            for (long at = part * Stride, end = Math.Min(bytes, at + Stride); at < end; at += page)
                _ = Volatile.Read(ref ((byte*)values.Pointer)[at]);
        });
        GC.KeepAlive(values.Owner);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(byte* start, nuint bytes, int advice);
}

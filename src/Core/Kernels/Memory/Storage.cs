using System.Buffers;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Plumb.Kernels;

/// <summary>
/// Bytes that never move and may pass 2 GB: native memory, a pinned array or a mapping. Views keep it alive.
/// </summary>
internal sealed unsafe partial class Storage : IDisposable
{
    /// <summary>Allocations start on a cache line, so that no load of a whole register straddles two.</summary>
    public const int CacheLineBytes = 64;

    private const long HugePageBytes = 2 << 20;

    /// <summary>Linux's MADV_HUGEPAGE.</summary>
    private const int AdviseHugePages = 14;

    /// <summary>Linux's PROT_READ | PROT_WRITE, and its MAP_PRIVATE | MAP_ANONYMOUS.</summary>
    private const int ReadAndWrite = 0x3;
    private const int PrivateAndAnonymous = 0x22;

    /// <summary>What one thread of <see cref="Load"/> touches in a row: long enough for the disk to stream.</summary>
    private const long LoadRunBytes = 4 << 20;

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
        bool isLarge = bytes >= 2 * HugePageBytes;
        long alignment = isLarge ? HugePageBytes : CacheLineBytes;
        nint raw = (nint)NativeMemory.AllocZeroed((nuint)checked(bytes + alignment));
        byte* aligned = (byte*)((raw + alignment - 1) & -alignment);
        PreferHugePages(aligned, bytes);
        return new Storage(aligned, bytes, () => NativeMemory.Free((void*)raw));
    }

    /// <summary>
    /// The same straight from the system, which has it back once it is disposed. The C library keeps what is freed in
    /// sizes of up to 32 MiB.
    /// </summary>
    public static Storage AllocatePages(long bytes)
    {
        nuint length = (nuint)checked(bytes + HugePageBytes);
        nint raw = OperatingSystem.IsLinux() ? Mmap(0, length, ReadAndWrite, PrivateAndAnonymous, -1, 0) : -1;
        if (raw == -1)
            return Allocate(bytes);
        byte* aligned = (byte*)((raw + HugePageBytes - 1) & -HugePageBytes);
        PreferHugePages(aligned, bytes);
        return new Storage(aligned, bytes, () => _ = Munmap(raw, length));
    }

    /// <summary>Whichever of the two gives a large buffer back, and a small one quickly.</summary>
    public static Storage AllocateReturnable(long bytes) =>
        bytes < HugePageBytes / 2 ? Allocate(bytes) : AllocatePages(bytes);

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
        MemoryMappedFileAccess access = writable ? MemoryMappedFileAccess.ReadWrite : MemoryMappedFileAccess.Read;
        MemoryMappedViewAccessor view = mapping.CreateViewAccessor(offset, bytes, access);
        byte* pointer = null;
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref pointer);
        return new Storage(pointer + view.PointerOffset, bytes, () =>
        {
            view.SafeMemoryMappedViewHandle.ReleasePointer();
            view.SafeMemoryMappedViewHandle.Dispose();
        });
    }

    /// <summary>Spares a large buffer most of its page faults. It is only a hint, so a refusal does no harm.</summary>
    public static void PreferHugePages(byte* start, long bytes)
    {
        long first = ((long)start + HugePageBytes - 1) & -HugePageBytes;
        long end = ((long)start + bytes) & -HugePageBytes;
        if (end > first && OperatingSystem.IsLinux())
            _ = Madvise((byte*)first, (nuint)(end - first), AdviseHugePages);
    }

    /// <summary>
    /// Brings mapped values into memory by touching each page, if they fit in half of it.
    /// The kernels' prefetches skip a page that is not there.
    /// </summary>
    public static void Load(LongArray<double> values, int threads, CancellationToken cancellation)
    {
        long bytes = values.Length * sizeof(double);
        if (bytes < HugePageBytes || bytes > MachineMemory.LimitBytes / 2)
            return;

        long pageBytes = Environment.SystemPageSize;
        int runs = (int)((bytes + LoadRunBytes - 1) / LoadRunBytes);
        Team.For(runs, threads, run =>
        {
            cancellation.ThrowIfCancellationRequested();
            long start = run * LoadRunBytes;
            long end = Math.Min(bytes, start + LoadRunBytes);
            for (long at = start; at < end; at += pageBytes)
                _ = Volatile.Read(ref ((byte*)values.Pointer)[at]);
        });
        GC.KeepAlive(values.Owner);
    }

    public LongArray<T> As<T>()
        where T : unmanaged => new((T*)Pointer, Bytes / sizeof(T), this);

    public void Dispose()
    {
        Interlocked.Exchange(ref _release, null)?.Invoke();
        GC.SuppressFinalize(this);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(byte* start, nuint bytes, int advice);

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Mmap(nint start, nuint bytes, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Munmap(nint start, nuint bytes);
}

using System.Runtime.InteropServices;

namespace Plumb.Kernels;

/// <summary>Gives the system what is no longer used. Both the collector and the C library would keep it.</summary>
internal static partial class DeadMemory
{
    /// <summary>Less than this is not worth stopping every thread for.</summary>
    private const long WorthwhileBytes = 16 << 20;

    /// <summary>Lets the callers that still refer to the memory return, and gathers a burst into one pause.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1);

    private static long _notedBytes;

    public static void GiveBack()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        TrimNativeHeap();
    }

    /// <summary>For a process that lives long: so many bytes are about to be dead. They go back in a moment.</summary>
    public static void Note(long bytes)
    {
        long noted = Interlocked.Add(ref _notedBytes, bytes);
        if (noted >= WorthwhileBytes && noted - bytes < WorthwhileBytes)
            new Thread(GiveBackSoon) { IsBackground = true, Name = "plumb memory" }.UnsafeStart();
    }

    private static void GiveBackSoon()
    {
        Thread.Sleep(Delay);
        Interlocked.Exchange(ref _notedBytes, 0);
        GiveBack();

        // The buffers of threads that have ended are freed by their finalizers.
        GC.WaitForPendingFinalizers();
        TrimNativeHeap();
    }

    private static void TrimNativeHeap()
    {
        try
        {
            if (OperatingSystem.IsLinux())
                _ = MallocTrim(0);
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc has it, and only glibc needs it.
        }
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int MallocTrim(nuint spareBytes);
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>Hints that memory will soon be read. Any address will do, as a hint never faults.</summary>
internal static unsafe class CacheHint
{
    /// <summary>Doubles in a cache line.</summary>
    public const int Line = Storage.CacheLineBytes / sizeof(double);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch(double* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }
}

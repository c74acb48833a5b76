using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>
/// The vector width of every kernel: the widest the processor has, or less if PLUMB_VECTOR_BITS says so.
/// </summary>
internal static class Simd
{
    public static readonly int Bits = Choose();

    public static string KernelName => Bits switch
    {
        512 => "avx512",
        256 => "avx2",
        _ => Sse2.IsSupported ? "sse" : "neon",
    };

    private static int Choose() => Environment.GetEnvironmentVariable("PLUMB_VECTOR_BITS") switch
    {
        "128" => 128,
        "256" => Math.Min(Widest(), 256),
        _ => Widest(),
    };

    private static int Widest()
    {
        if (Avx512F.IsSupported)
            return 512;
        return Vector256.IsHardwareAccelerated ? 256 : 128;
    }
}

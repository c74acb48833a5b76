using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>A register seen as complex numbers with their parts interleaved.</summary>
internal static class ComplexLanes
{
    /// <summary>Each (x, y) becomes (−y, x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes TimesI<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (typeof(TLanes) == typeof(Lanes512))
        {
            Vector512<double> swapped = Vector512.Shuffle(
                Unsafe.BitCast<TLanes, Vector512<double>>(x), Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6));
            return Unsafe.BitCast<Vector512<double>, TLanes>(swapped * Vector512.Create(-1.0, 1, -1, 1, -1, 1, -1, 1));
        }
        else if (typeof(TLanes) == typeof(Lanes256))
        {
            Vector256<double> swapped = Vector256.Shuffle(
                Unsafe.BitCast<TLanes, Vector256<double>>(x), Vector256.Create(1, 0, 3, 2));
            return Unsafe.BitCast<Vector256<double>, TLanes>(swapped * Vector256.Create(-1.0, 1, -1, 1));
        }
        else
        {
            Vector128<double> swapped = Vector128.Shuffle(
                Unsafe.BitCast<TLanes, Vector128<double>>(x), Vector128.Create(1, 0));
            return Unsafe.BitCast<Vector128<double>, TLanes>(swapped * Vector128.Create(-1.0, 1));
        }
    }
}

using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>The rounding error of one operation, which is itself a double.</summary>
internal static class Exact
{
    /// <summary>x + y − sum, where sum is x + y rounded (Knuth's two-sum).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes SumError<TLanes>(TLanes x, TLanes y, TLanes sum)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes roundedY = sum - x;
        return x - (sum - roundedY) + (y - roundedY);
    }

    /// <summary>x·y − product, where product is x·y rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes ProductError<TLanes>(TLanes x, TLanes y, TLanes product)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Fma(x, y, -product);
}

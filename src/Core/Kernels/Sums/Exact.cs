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
        return Plus(Minus(x, sum - roundedY), Minus(y, roundedY));
    }

    /// <summary>x·y − product, where product is x·y rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes ProductError<TLanes>(TLanes x, TLanes y, TLanes product)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Fma(x, y, -product);

    /// <summary>
    /// x + y, with the same bits, on the units that multiply. Accurate sums are mostly additions, and many processors
    /// have separate units for those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Plus<TLanes>(TLanes x, TLanes y)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Fma(y, TLanes.Broadcast(1), x);

    /// <summary>x − y, in the same way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Minus<TLanes>(TLanes x, TLanes y)
        where TLanes : unmanaged, ILanes<TLanes> => TLanes.Fma(y, TLanes.Broadcast(-1), x);
}

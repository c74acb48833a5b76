using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

internal static unsafe class EveryOther
{
    /// <summary>The even or the odd ones among two registers' worth of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Load<TLanes>(double* source, bool odd)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes first = TLanes.Load(source);
        TLanes second = TLanes.Load(source + TLanes.Count);
        return odd ? TLanes.Odds(first, second) : TLanes.Evens(first, second);
    }
}

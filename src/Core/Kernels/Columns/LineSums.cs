using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// The inner loops of <see cref="GroupProducts"/>: a few lines of a tile times one register of a group, with all the
/// sums in registers.
/// </summary>
/// <remarks>The sums come from a buffer, a group's width apart, and go back there. Nothing is checked.</remarks>
internal static unsafe class LineSums
{
    /// <summary>Enough to hide the latency of the sums.</summary>
    public const int MostLines = 8;

    /// <summary>From one limb of the buffer to the next.</summary>
    public const int LimbRoom = MostLines * Width;

    private const int Width = VectorGroup.Padding;

    /// <summary>For eight lines, or up to four. With toLow = 0, biased sums take x's second limb as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<TLanes, TSum>(in DenseLines a, double* x, long toLow, double* sums)
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
    {
        bool hasLow = typeof(TSum) == typeof(BiasedSum<TLanes>) ? toLow != 0 : TSum.Limbs > 1;
        if (a.Count == MostLines && hasLow)
            AddEight<TLanes, TSum, TwoLimbs>(a, x, toLow, sums);
        else if (a.Count == MostLines)
            AddEight<TLanes, TSum, OneLimb>(a, x, toLow, sums);
        else if (hasLow)
            AddFour<TLanes, TSum, TwoLimbs>(a, x, toLow, sums);
        else
            AddFour<TLanes, TSum, OneLimb>(a, x, toLow, sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddEight<TLanes, TSum, TLimbs>(in DenseLines a, double* x, long toLow, double* sums)
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
        where TLimbs : struct
    {
        TSum s0 = TSum.Load(sums, LimbRoom);
        TSum s1 = TSum.Load(sums + Width, LimbRoom);
        TSum s2 = TSum.Load(sums + (2 * Width), LimbRoom);
        TSum s3 = TSum.Load(sums + (3 * Width), LimbRoom);
        TSum s4 = TSum.Load(sums + (4 * Width), LimbRoom);
        TSum s5 = TSum.Load(sums + (5 * Width), LimbRoom);
        TSum s6 = TSum.Load(sums + (6 * Width), LimbRoom);
        TSum s7 = TSum.Load(sums + (7 * Width), LimbRoom);
        long step = a.LineStep;
        long twoSteps = 2 * step;
        long threeSteps = 3 * step;
        long gap = a.DepthStep;
        double* first = a.Start;
        for (double* end = x + (a.Depth * Width); x < end; x += Width, first += gap)
        {
            TLanes high = TLanes.Load(x);
            TLanes low = typeof(TLimbs) == typeof(TwoLimbs) ? TLanes.Load(x + toLow) : default;
            Gain<TLanes, TSum, TLimbs>(ref s0, first, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s1, first + step, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s2, first + twoSteps, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s3, first + threeSteps, ref high, ref low);
            double* fifth = first + (4 * step);
            Gain<TLanes, TSum, TLimbs>(ref s4, fifth, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s5, fifth + step, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s6, fifth + twoSteps, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s7, fifth + threeSteps, ref high, ref low);
        }

        TSum.Store(sums, LimbRoom, s0);
        TSum.Store(sums + Width, LimbRoom, s1);
        TSum.Store(sums + (2 * Width), LimbRoom, s2);
        TSum.Store(sums + (3 * Width), LimbRoom, s3);
        TSum.Store(sums + (4 * Width), LimbRoom, s4);
        TSum.Store(sums + (5 * Width), LimbRoom, s5);
        TSum.Store(sums + (6 * Width), LimbRoom, s6);
        TSum.Store(sums + (7 * Width), LimbRoom, s7);
    }

    /// <summary>Past the last line the first is taken again, and its sum is of no use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddFour<TLanes, TSum, TLimbs>(in DenseLines a, double* x, long toLow, double* sums)
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
        where TLimbs : struct
    {
        TSum s0 = TSum.Load(sums, LimbRoom);
        TSum s1 = TSum.Load(sums + Width, LimbRoom);
        TSum s2 = TSum.Load(sums + (2 * Width), LimbRoom);
        TSum s3 = TSum.Load(sums + (3 * Width), LimbRoom);
        long step = a.Count > 1 ? a.LineStep : 0;
        long twoSteps = a.Count > 2 ? 2 * step : 0;
        long threeSteps = a.Count > 3 ? 3 * step : 0;
        long gap = a.DepthStep;
        double* first = a.Start;
        for (double* end = x + (a.Depth * Width); x < end; x += Width, first += gap)
        {
            TLanes high = TLanes.Load(x);
            TLanes low = typeof(TLimbs) == typeof(TwoLimbs) ? TLanes.Load(x + toLow) : default;
            Gain<TLanes, TSum, TLimbs>(ref s0, first, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s1, first + step, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s2, first + twoSteps, ref high, ref low);
            Gain<TLanes, TSum, TLimbs>(ref s3, first + threeSteps, ref high, ref low);
        }

        TSum.Store(sums, LimbRoom, s0);
        TSum.Store(sums + Width, LimbRoom, s1);
        TSum.Store(sums + (2 * Width), LimbRoom, s2);
        TSum.Store(sums + (3 * Width), LimbRoom, s3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gain<TLanes, TSum, TLimbs>(ref TSum sum, double* entry, ref TLanes high, ref TLanes low)
        where TLanes : unmanaged, ILanes<TLanes>
        where TSum : unmanaged, ISum<TSum, TLanes>
        where TLimbs : struct
    {
        if (typeof(TSum) == typeof(PlainSum<TLanes>))
            InPlace.Accumulate(ref Unsafe.As<TSum, PlainSum<TLanes>>(ref sum).Value, ref high, entry);
        else if (typeof(TLimbs) == typeof(OneLimb))
            Unsafe.As<TSum, BiasedSum<TLanes>>(ref sum).AddProduct(TLanes.Broadcast(*entry), high);
        else
            sum = TSum.AddProduct(sum, TLanes.Broadcast(*entry), high, low);
    }

    // These say, when a loop is compiled, how many limbs of x it reads.
    private struct OneLimb;

    private struct TwoLimbs;
}

using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Picks the vector width and the precision of an <see cref="ISumKernel"/>.</summary>
internal static unsafe class SumKernel
{
    /// <summary>Runs the kernel at this machine's width.</summary>
    public static void Run<TKernel>(in TKernel kernel, int limbs)
        where TKernel : struct, ISumKernel
    {
        if (Simd.Bits == 512)
            Run<TKernel, Lanes512>(kernel, limbs);
        else if (Simd.Bits == 256)
            Run<TKernel, Lanes256>(kernel, limbs);
        else
            Run<TKernel, Lanes128>(kernel, limbs);
    }

    /// <summary>For a kernel that gives its sums their bias.</summary>
    public static void RunBiased<TKernel>(TKernel kernel)
        where TKernel : struct, ISumKernel
    {
        if (Simd.Bits == 512)
            kernel.Run<Lanes512, BiasedSum<Lanes512>>();
        else if (Simd.Bits == 256)
            kernel.Run<Lanes256, BiasedSum<Lanes256>>();
        else
            kernel.Run<Lanes128, BiasedSum<Lanes128>>();
    }

    public static void Run<TKernel, TLanes>(TKernel kernel, int limbs)
        where TKernel : struct, ISumKernel
        where TLanes : unmanaged, ILanes<TLanes>
    {
        if (limbs == 1)
            kernel.Run<TLanes, PlainSum<TLanes>>();
        else if (limbs == 2)
            kernel.Run<TLanes, DoubleSum<TLanes>>();
        else
            kernel.Run<TLanes, TripleSum<TLanes>>();
    }

    /// <summary>target += source, in the precision that both have. The padding is added too.</summary>
    public static void Add(VectorGroup source, VectorGroup target, long rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((source.Limbs, source.Width), (target.Limbs, target.Width));
        double* from = source.Pointer(rows);
        double* to = target.Pointer(rows);
        Run(new Addition(from, source.LimbStride, to, target.LimbStride, rows * source.Width), source.Limbs);
        GC.KeepAlive(source.Values.Owner);
        GC.KeepAlive(target.Values.Owner);
    }

    private readonly struct Addition(
        double* source, long sourceLimbStride, double* target, long targetLimbStride, long length) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            for (long i = 0; i < length; i += TLanes.Count)
            {
                TSum.Store(
                    target + i,
                    targetLimbStride,
                    TSum.Add(TSum.Load(target + i, targetLimbStride), TSum.Load(source + i, sourceLimbStride)));
            }
        }
    }
}

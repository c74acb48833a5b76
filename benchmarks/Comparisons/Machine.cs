using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Plumb.Kernels;

namespace Plumb.Benchmarks;

/// <summary>What the machine can do on all its cores, to measure the phases against.</summary>
internal static class Machine
{
    private const int Chains = 12;

    /// <summary>Multiply-adds on registers alone, in enough independent chains to hide their latency.</summary>
    public static double PeakFlops(int threads)
    {
        const int Steps = 10_000_000;
        Func<int, double> spin = Simd.Bits switch
        {
            512 => Spin<Lanes512>,
            256 => Spin<Lanes256>,
            _ => Spin<Lanes128>,
        };
        void SpinAll() => Team.For(threads, threads, _ => spin(Steps));

        int lanes = Simd.Bits / 64;
        double operations = 2.0 * Chains * Steps * lanes * threads;
        return operations / Workload.BestSeconds(() => { }, SpinAll);
    }

    /// <summary>Bytes read a second from an array far larger than the caches.</summary>
    public static double ReadBandwidth(int threads, long bytes)
    {
        const int ChunkLength = 1 << 20;
        using Storage storage = Storage.Allocate(bytes);
        LongArray<double> values = storage.As<double>();
        int chunks = (int)(values.Length / ChunkLength);
        values.Span().Fill(1);
        void ReadAll() => Team.For(chunks, threads, chunk => Sum(values.Span((long)chunk * ChunkLength, ChunkLength)));

        double bytesRead = (double)chunks * ChunkLength * sizeof(double);
        return bytesRead / Workload.BestSeconds(() => { }, ReadAll);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Spin<TLanes>(int steps)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        TLanes x = TLanes.Broadcast(1.0 / steps);
        TLanes a = x + x, b = a + x, c = b + x, d = c + x;
        TLanes e = d + x, f = e + x, g = f + x, h = g + x;
        TLanes i = h + x, j = i + x, k = j + x, l = k + x;
        for (; steps > 0; steps--)
        {
            (a, b, c, d) = (TLanes.Fma(a, x, x), TLanes.Fma(b, x, x), TLanes.Fma(c, x, x), TLanes.Fma(d, x, x));
            (e, f, g, h) = (TLanes.Fma(e, x, x), TLanes.Fma(f, x, x), TLanes.Fma(g, x, x), TLanes.Fma(h, x, x));
            (i, j, k, l) = (TLanes.Fma(i, x, x), TLanes.Fma(j, x, x), TLanes.Fma(k, x, x), TLanes.Fma(l, x, x));
        }

        return TLanes.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    /// <summary>Four streams at once draw more from memory than one does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Sum(Span<double> values)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        int quarter = vectors.Length / 4;
        Vector<double> sum = default;
        for (int i = 0; i < quarter; i++)
            sum += vectors[i] + vectors[i + quarter] + (vectors[i + (2 * quarter)] + vectors[i + (3 * quarter)]);
        return Vector.Sum(sum);
    }
}

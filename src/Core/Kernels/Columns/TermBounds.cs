using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Bounds the terms of a tile's products, for their <see cref="BiasedSum"/>. With any weights w, Σ |aₚ·xₚ| is at most
/// the line's size Σ |aₚ|·wₚ times the vector's size max |xₚ|/wₚ. That is close when w takes the units out of both.
/// </summary>
/// <remarks>The lines are measured once, for all groups of vectors. A weight may be 0 only where x is.</remarks>
internal sealed unsafe class TermBounds(ScratchBuffer buffer)
{
    private double* _lineSizes;
    private double* _inverseWeights;
    private long _lineRoom;

    /// <summary>The doubles that it needs.</summary>
    public static long Room(long lines, long depth) =>
        (Runs(depth) * VectorGroup.Pad(lines)) + (2 * VectorGroup.Pad(depth));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(in DenseLines a, LongArray<double> weights)
    {
        LongArray<double> room = buffer.Take<double>(Room(a.Count, a.Depth));
        room.Clear();
        double* given = weights.Slice(0, a.Depth).Pointer;
        double* magnitudes = room.Pointer;
        _inverseWeights = magnitudes + VectorGroup.Pad(a.Depth);
        _lineSizes = _inverseWeights + VectorGroup.Pad(a.Depth);
        _lineRoom = VectorGroup.Pad(a.Count);
        for (int p = 0; p < a.Depth; p++)
        {
            magnitudes[p] = Math.Abs(given[p]);
            _inverseWeights[p] = given[p] == 0 ? 0 : 1 / magnitudes[p];
        }

        for (int first = 0; first < a.Depth; first += BiasedSum.MostTerms)
        {
            Sizing sizing = new(a.Terms(first, BiasedSum.MostTerms), magnitudes + first, LineSizes(first));
            SumKernel.Run(sizing, limbs: 1);
        }
    }

    /// <summary>For the run that starts at a term.</summary>
    public double* LineSizes(int firstTerm) => _lineSizes + (firstTerm / BiasedSum.MostTerms * _lineRoom);

    public double* InverseWeights(int firstTerm) => _inverseWeights + firstTerm;

    private static long Runs(long depth) => (depth + BiasedSum.MostTerms - 1) / BiasedSum.MostTerms;

    /// <summary>sizes += |A|·weights. Both are padded with zeros.</summary>
    private readonly struct Sizing(DenseLines a, double* weights, double* sizes) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            bool linesLieWhole = a.DepthStep == 1;
            (int stretches, int length) = linesLieWhole ? (a.Count, a.Depth) : (a.Depth, a.Count);
            long step = linesLieWhole ? a.LineStep : a.DepthStep;
            int whole = length & -TLanes.Count;
            TLanes tail = TLanes.Mask(length % TLanes.Count);
            double* stretch = a.Start;
            double* target = sizes;
            for (int k = 0; k < stretches; k++, stretch += step)
            {
                TLanes sum = default;
                TLanes weight = linesLieWhole ? default : TLanes.Broadcast(weights[k]);
                for (int i = 0; i < length; i += TLanes.Count)
                {
                    TLanes entries = i < whole ? TLanes.Load(stretch + i) : TLanes.LoadMasked(stretch + i, tail);
                    TLanes size = TLanes.Abs(entries);
                    if (linesLieWhole)
                        sum += size * TLanes.Load(weights + i);
                    else
                        TLanes.Store(target + i, TLanes.Fma(size, weight, TLanes.Load(target + i)));
                }

                if (linesLieWhole)
                    target[k] = TLanes.Sum(sum);
            }
        }
    }
}

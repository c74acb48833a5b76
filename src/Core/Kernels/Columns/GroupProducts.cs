using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// A dense real tile times a group of eight vectors, in the precision of y. The lanes run across the vectors and each
/// entry of the tile is broadcast from where it lies, so nothing is packed, and either order is as fast as the other.
/// </summary>
/// <remarks>
/// If y has several limbs, x must have two, and a third is ignored. The groups' lengths are checked; the rest, and
/// keeping the tile alive, is the caller's duty.
/// </remarks>
internal static unsafe class GroupProducts
{
    public const int Width = VectorGroup.Padding;

    /// <summary>So many rows of x, in two limbs, stay in the first-level cache.</summary>
    public const int MostTerms = 128;

    private const int MostLines = LineSums.MostLines;
    private const int LimbRoom = LineSums.LimbRoom;
    private const int MostLimbs = 3;

    /// <summary>A product calls <see cref="Prefetcher.Advance"/> at least so often.</summary>
    public static long Calls(int lines, int depth, bool isBiased) =>
        (long)(((depth - 1) / RunLength(isBiased)) + 1) * ((lines + MostLines - 1) / MostLines);

    /// <summary>y += A·x. With the bounds of these lines, the sums are biased ones, and y has two limbs.</summary>
    public static void Multiply(in DenseLines a, VectorGroup x, VectorGroup y, TermBounds? bounds, ref Prefetcher ahead)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((x.Width, y.Width), (Width, Width));
        Prefetcher moving = ahead;
        int runLength = RunLength(isBiased: bounds is not null);
        for (int first = 0; first < a.Depth; first += runLength)
        {
            Kernel kernel = new()
            {
                A = a.Terms(first, runLength),
                X = x.Pointer(a.Depth) + (first * Width),
                XLimbStride = x.LimbStride,
                Y = y.Pointer(a.Count),
                YLimbStride = y.LimbStride,
                LineSizes = bounds is null ? null : bounds.LineSizes(first),
                InverseWeights = bounds is null ? null : bounds.InverseWeights(first),
                Ahead = &moving,
            };
            if (bounds is null)
                SumKernel.Run(kernel, y.Limbs);
            else
                SumKernel.RunBiased(kernel);
        }

        ahead = moving;
    }

    private static int RunLength(bool isBiased) => isBiased ? BiasedSum.MostTerms : MostTerms;

    /// <summary>One run of the terms. Its own sums are formed first, and then added to y.</summary>
    private struct Kernel : ISumKernel
    {
        public DenseLines A;
        public double* X;
        public long XLimbStride;
        public double* Y;
        public long YLimbStride;
        public double* LineSizes;
        public double* InverseWeights;
        public Prefetcher* Ahead;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            double* sums = stackalloc double[MostLimbs * LimbRoom];

            // Only the widest vectors come with 32 registers.
            bool hasRoomForEight = TSum.Limbs == 1 || (TSum.Limbs == 2 && TLanes.Count == Width);
            bool isBiased = typeof(TSum) == typeof(BiasedSum<TLanes>);

            // The h of a first accurate pass has no second limb yet.
            long toLow = isBiased && IsZero(X + XLimbStride) ? 0 : XLimbStride;
            for (int v = 0; v < Width; v += TLanes.Count)
            {
                TLanes unitBias = isBiased ? UnitBias<TLanes>(X + v) : default;
                for (int first = 0, lines; first < A.Count; first += lines)
                {
                    bool takesEight = hasRoomForEight && A.Count - first >= MostLines;
                    lines = takesEight ? MostLines : Math.Min(MostLines / 2, A.Count - first);
                    for (int k = 0; k < lines; k++)
                    {
                        TSum.Store(sums + (k * Width), LimbRoom, default);
                        if (isBiased)
                            TLanes.Store(sums + (k * Width), unitBias * TLanes.Broadcast(LineSizes[first + k]));
                    }

                    Ahead->Advance();
                    LineSums.Add<TLanes, TSum>(A.Lines(first, lines), X + v, toLow, sums);

                    for (int k = 0; k < lines; k++)
                    {
                        double* sum = sums + (k * Width);
                        double* y = Y + ((long)(first + k) * Width) + v;
                        if (isBiased)
                            TLanes.Store(sum, TLanes.Load(sum) - (unitBias * TLanes.Broadcast(LineSizes[first + k])));
                        TSum.Store(y, YLimbStride, TSum.Add(TSum.Load(y, YLimbStride), TSum.Load(sum, LimbRoom)));
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly bool IsZero(double* limb)
        {
            for (int i = 0; i < A.Depth * Width; i += Vector512<double>.Count)
            {
                if (Vector512.Load(limb + i) != Vector512<double>.Zero)
                    return false;
            }

            return true;
        }

        /// <summary>Each vector's bias for a line of size 1.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly TLanes UnitBias<TLanes>(double* x)
            where TLanes : unmanaged, ILanes<TLanes>
        {
            TLanes largest = default;
            for (int p = 0; p < A.Depth; p++, x += Width)
                largest = TLanes.Max(largest, TLanes.Abs(TLanes.Load(x)) * TLanes.Broadcast(InverseWeights[p]));
            return largest * TLanes.Broadcast(BiasedSum.Headroom);
        }
    }
}

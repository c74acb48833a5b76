using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>A tile's rows of a sparse G, as <see cref="SketchMatrix.SparseRows"/> gives them, and a factor for each of its columns.</summary>
internal readonly record struct SketchRows(LongArray<int> Entries, int PerRow, LongArray<double> Factors);

/// <summary>S += A·diag(factors)·G for a sparse G: each column of A is added to, or taken from, a few columns of S.</summary>
internal static unsafe class SketchScatter
{
    /// <summary>The rows of S worked on at a time should stay in the last cache. Slabs that fit a nearer one read A in pieces too short.</summary>
    private const int SlabEntries = 2_000_000;
    private const int EntriesAhead = 400;

    /// <summary>S has a stride that is a multiple of 8.</summary>
    public static void Add(MatrixView<double> a, SketchRows g, MatrixView<double> s)
    {
        int slabs = (int)Math.Clamp((long)a.Rows * s.Columns / SlabEntries, 1, Math.Max(1, a.Rows / 32));
        int height = (int)VectorGroup.Pad((a.Rows + slabs - 1) / slabs);
        for (int top = 0; top < a.Rows; top += height)
            SumKernel.Run(new DenseScatter(a.Block(top, 0, Math.Min(height, a.Rows - top), a.Columns), g, s.Pointer + top, s.Stride), 1);
    }

    /// <summary>The e-th entries of G's rows all fall in one eighth of S, so taking them together keeps that eighth in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(SparseColumns a, SketchRows g, MatrixView<double> s)
    {
        int* indices = a.Indices.Pointer;
        double* values = a.Values.Pointer, factors = g.Factors.Slice(0, a.Count).Pointer, target = s.Pointer;
        long* starts = a.Starts.Pointer;
        (long stride, int count, int perRow, bool isReal) = (s.Stride, a.Count, g.PerRow, a.Parts == 1);
        for (int e = 0; e < perRow; e++)
        {
            int* entry = g.Entries.Slice(0, (long)count * perRow).Pointer + e;
            for (int j = 0; j < count; j++, entry += perRow)
            {
                double* column = target + ((*entry >> 1) * stride);
                double factor = factors[j] * (1 - (2 * (*entry & 1)));
                long first = starts[j], end = starts[j + 1];
                for (long p = first; isReal && p < end; p++)
                    column[indices[p]] += factor * values[p];
                for (long p = 2 * first; !isReal && p < 2 * end; p++)
                    column[(2 * indices[p >> 1]) + (p & 1)] += factor * values[p];
            }
        }
    }

    private readonly struct DenseScatter(MatrixView<double> a, SketchRows g, double* s, long stride) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows, whole = rows & -TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            long reach = Math.Max(2, EntriesAhead / a.Rows) * a.Stride;
            int* entries = g.Entries.Slice(0, (long)a.Columns * g.PerRow).Pointer;
            for (int j = 0; j < a.Columns; j++, entries += g.PerRow)
            {
                double* column = a.Pointer + (j * a.Stride), ahead = column + reach;
                double factor = g.Factors.Pointer[j];
                for (int e = 0; e < g.PerRow; e += 4)
                {
                    // Past the last entry, the first is taken again with a factor of zero.
                    int e1 = e + 1 < g.PerRow ? 1 : 0, e2 = e + 2 < g.PerRow ? 1 : 0, e3 = e + 3 < g.PerRow ? 1 : 0;
                    int g0 = entries[e], g1 = entries[e + e1], g2 = entries[e + (2 * e2)], g3 = entries[e + (3 * e3)];
                    double* s0 = s + ((g0 >> 1) * stride), s1 = s + ((g1 >> 1) * stride), s2 = s + ((g2 >> 1) * stride), s3 = s + ((g3 >> 1) * stride);
                    TLanes f0 = TLanes.Broadcast(factor * (1 - (2 * (g0 & 1)))), f1 = TLanes.Broadcast(factor * (e1 * (1 - (2 * (g1 & 1)))));
                    TLanes f2 = TLanes.Broadcast(factor * (e2 * (1 - (2 * (g2 & 1))))), f3 = TLanes.Broadcast(factor * (e3 * (1 - (2 * (g3 & 1)))));
                    for (nint i = 0; i < rows; i += TLanes.Count)
                    {
                        if (Sse.IsSupported)
                            Sse.Prefetch0(ahead + i);
                        TLanes x = i < whole ? TLanes.Load(column + i) : TLanes.LoadMasked(column + i, tail);
                        TLanes.Store(s0 + i, TLanes.Fma(x, f0, TLanes.Load(s0 + i)));
                        TLanes.Store(s1 + i, TLanes.Fma(x, f1, TLanes.Load(s1 + i)));
                        TLanes.Store(s2 + i, TLanes.Fma(x, f2, TLanes.Load(s2 + i)));
                        TLanes.Store(s3 + i, TLanes.Fma(x, f3, TLanes.Load(s3 + i)));
                    }
                }
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Plumb.Kernels;

/// <summary>
/// S += A·diag(multipliers)·G for a sparse G: each column of A is added to, or taken from, a few columns of S.
/// </summary>
/// <remarks>
/// Nothing is checked against S. The caller sees to it that S has every column that G names, and A's rows rounded up
/// to a multiple of <see cref="VectorGroup.Padding"/>, since a dense A is added in whole registers. A dense A has at
/// least one row, any stride and alignment, and nothing outside it is read.
/// </remarks>
internal static unsafe class SketchScatter
{
    /// <summary>
    /// A slab, the rows of S worked on at a time, should stay in the last-level cache: 16 MB.
    /// Slabs that fit a nearer cache read A in runs too short.
    /// </summary>
    private const int SlabEntries = 2_000_000;

    /// <summary>Four cache lines of each column, below which a slab spends its time finding the columns.</summary>
    private const int FewestSlabRows = 32;

    /// <summary>A is fetched about this far ahead, and two columns at least, to cover the wait for memory.</summary>
    private const int EntriesAhead = 400;

    public static void Add(MatrixView<double> a, SketchRows g, MatrixView<double> s)
    {
        if (a.Rows <= 2 * Simd.Bits / 64)
        {
            SumKernel.Run(new NarrowScatter(a, g, s.Pointer, s.Stride), limbs: 1);
            return;
        }

        int mostSlabs = Math.Max(1, a.Rows / FewestSlabRows);
        int slabs = (int)Math.Clamp((long)a.Rows * s.Columns / SlabEntries, 1, mostSlabs);
        int height = (int)VectorGroup.Pad((a.Rows + slabs - 1) / slabs);
        for (int top = 0; top < a.Rows; top += height)
        {
            MatrixView<double> slab = a.Block(top, 0, Math.Min(height, a.Rows - top), a.Columns);
            SumKernel.Run(new DenseScatter(slab, g, s.Pointer + top, s.Stride), limbs: 1);
        }
    }

    /// <summary>
    /// The e-th entries of G's rows all fall in one eighth of S, so taking them together keeps that eighth cached.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(SparseColumns a, SketchRows g, MatrixView<double> s)
    {
        int* indices = a.Indices.Pointer;
        double* values = a.Values.Pointer;
        double* multipliers = g.Multipliers.Slice(0, a.Count).Pointer;
        double* target = s.Pointer;
        long* starts = a.Starts.Pointer;
        (long stride, int count, int perRow, bool isReal) = (s.Stride, a.Count, g.PerRow, a.Components == 1);
        for (int e = 0; e < perRow; e++)
        {
            int* entry = g.Entries.Slice(0, (long)count * perRow).Pointer + e;
            for (int j = 0; j < count; j++, entry += perRow)
            {
                double* column = target + ((*entry >> 1) * stride);
                double multiplier = multipliers[j] * (1 - (2 * (*entry & 1)));
                long first = starts[j];
                long end = starts[j + 1];

                // One of these two loops runs. In the second, p counts real and imaginary parts.
                for (long p = first; isReal && p < end; p++)
                    column[indices[p]] += multiplier * values[p];
                for (long p = 2 * first; !isReal && p < 2 * end; p++)
                    column[(2 * indices[p >> 1]) + (p & 1)] += multiplier * values[p];
            }
        }
    }

    /// <summary>For columns of one or two registers, where finding those of S would be most of the work.</summary>
    private readonly struct NarrowScatter(MatrixView<double> a, SketchRows g, double* s, long stride) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            bool hasTwo = a.Rows > TLanes.Count;
            TLanes firstLanes = TLanes.Mask(Math.Min(a.Rows, TLanes.Count));
            TLanes secondLanes = TLanes.Mask(Math.Max(1, a.Rows - TLanes.Count));
            double* signs = stackalloc double[] { 1, -1 };
            int* entry = g.Entries.Slice(0, (long)a.Columns * g.PerRow).Pointer;
            double* sketch = s;
            long step = stride;
            for (int j = 0; j < a.Columns; j++)
            {
                double* column = a.Pointer + (j * a.Stride);
                TLanes multiplier = TLanes.Broadcast(g.Multipliers.Pointer[j]);
                TLanes first = TLanes.LoadMasked(column, firstLanes) * multiplier;
                TLanes second = hasTwo ? TLanes.LoadMasked(column + TLanes.Count, secondLanes) * multiplier : default;
                for (int* end = entry + g.PerRow; entry < end; entry++)
                {
                    double* target = sketch + ((*entry >> 1) * step);
                    TLanes sign = TLanes.Broadcast(signs[*entry & 1]);
                    TLanes.Store(target, TLanes.Fma(first, sign, TLanes.Load(target)));
                    target += TLanes.Count;
                    if (hasTwo)
                        TLanes.Store(target, TLanes.Fma(second, sign, TLanes.Load(target)));
                }
            }
        }
    }

    /// <summary>Each register of A that is loaded goes to four columns of S.</summary>
    private readonly struct DenseScatter(MatrixView<double> a, SketchRows g, double* s, long stride) : ISumKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            nint rows = a.Rows;
            nint whole = rows & -TLanes.Count;
            TLanes tail = TLanes.Mask(a.Rows % TLanes.Count);
            long lead = Math.Max(2, EntriesAhead / a.Rows) * a.Stride;
            int* entries = g.Entries.Slice(0, (long)a.Columns * g.PerRow).Pointer;
            for (int j = 0; j < a.Columns; j++, entries += g.PerRow)
            {
                double* column = a.Pointer + (j * a.Stride);
                double* ahead = column + lead;
                double multiplier = g.Multipliers.Pointer[j];
                for (int e = 0; e < g.PerRow; e += 4)
                {
                    // Past the row's last entry, the first of the four is taken again and multiplied by zero.
                    int has1 = e + 1 < g.PerRow ? 1 : 0;
                    int has2 = e + 2 < g.PerRow ? 1 : 0;
                    int has3 = e + 3 < g.PerRow ? 1 : 0;
                    int g0 = entries[e];
                    int g1 = entries[e + has1];
                    int g2 = entries[e + (2 * has2)];
                    int g3 = entries[e + (3 * has3)];
                    double* s0 = s + ((g0 >> 1) * stride);
                    double* s1 = s + ((g1 >> 1) * stride);
                    double* s2 = s + ((g2 >> 1) * stride);
                    double* s3 = s + ((g3 >> 1) * stride);
                    TLanes m0 = TLanes.Broadcast(multiplier * (1 - (2 * (g0 & 1))));
                    TLanes m1 = TLanes.Broadcast(multiplier * (has1 * (1 - (2 * (g1 & 1)))));
                    TLanes m2 = TLanes.Broadcast(multiplier * (has2 * (1 - (2 * (g2 & 1)))));
                    TLanes m3 = TLanes.Broadcast(multiplier * (has3 * (1 - (2 * (g3 & 1)))));
                    for (nint i = 0; i < rows; i += TLanes.Count)
                    {
                        if (Sse.IsSupported)
                            Sse.Prefetch0(ahead + i);
                        TLanes x = i < whole ? TLanes.Load(column + i) : TLanes.LoadMasked(column + i, tail);
                        TLanes.Store(s0 + i, TLanes.Fma(x, m0, TLanes.Load(s0 + i)));
                        TLanes.Store(s1 + i, TLanes.Fma(x, m1, TLanes.Load(s1 + i)));
                        TLanes.Store(s2 + i, TLanes.Fma(x, m2, TLanes.Load(s2 + i)));
                        TLanes.Store(s3 + i, TLanes.Fma(x, m3, TLanes.Load(s3 + i)));
                    }
                }
            }
        }
    }
}

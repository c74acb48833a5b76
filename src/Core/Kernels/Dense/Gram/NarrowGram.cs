using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// upper(X) += W·Wᵀ for a real W = Z*·A[rows, :]·diag(scale) of few rows. Those would leave much of each micro-panel
/// empty, so here the lanes run along the rows.
/// </summary>
/// <remarks><see cref="DenseGram"/> has checked the rows, Z, the scale and X, and keeps them alive.</remarks>
internal readonly unsafe ref struct NarrowGram(
    DenseView a, ReadOnlySpan<int> rows, MatrixView<double> z, ReadOnlySpan<double> scale, MatrixView<double> x)
{
    public const int MostRows = 20;

    /// <summary>Columns of a panel. One of A and one of W stay in the first-level cache.</summary>
    private const int Length = BlockSizes.Depth;

    /// <summary>From one row of a panel to the next: an odd count of cache lines, so that they share no set.</summary>
    private const int Stride = Length + CacheHint.Line;

    /// <summary>Registers that are worked on together. Zeros fill a panel to a multiple of so many.</summary>
    private const int Unroll = 4;

    private readonly ReadOnlySpan<int> _rows = rows;
    private readonly ReadOnlySpan<double> _scale = scale;

    /// <summary>The doubles in its buffers. W has spare rows, which the last blocks of X read.</summary>
    public static long Room(long rowsOfA) => ((2 * rowsOfA) + Unroll) * Stride;

    public void Add()
    {
        LongArray<double> room = PackingBuffers.Panels<double>(Room(a.Rows));
        room.Clear();
        fixed (int* chosen = _rows)
        fixed (double* scales = _scale)
        {
            Prefetcher next = default;
            Panel panel = new()
            {
                A = room.Pointer,
                W = room.Pointer + (a.Rows * Stride),
                Rows = chosen,
                Z = z,
                X = x,
                Ahead = &next,
            };
            for (long first = 0; first < a.Columns; first += Length)
            {
                DenseView columns = a.SliceColumns(first, Math.Min(Length, a.Columns - first));
                if (columns.Columns < Length)
                    room.Clear();
                columns.CopyTo(new(room, Field.Real, a.Rows, columns.Columns, Stride, columnStride: 1));
                if (scales is not null)
                    Scale(room.Pointer, scales + first, (int)columns.Columns);
                next = new(columns);
                next.SpreadOver(2 * _rows.Length);
                panel.Count = BlockSizes.RoundUp((int)columns.Columns, Unroll * VectorGroup.Padding);
                SumKernel.Run(panel, limbs: 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale(double* panel, double* scales, int count)
    {
        foreach (int row in _rows)
        {
            double* entries = panel + (row * Stride);
            for (int j = 0; j < count; j++)
                entries[j] *= scales[j];
        }
    }

    private struct Panel : ISumKernel
    {
        public double* A;
        public double* W;
        public int* Rows;
        public MatrixView<double> Z;
        public MatrixView<double> X;
        public Prefetcher* Ahead;
        public int Count;

        public readonly void Run<TLanes, TSum>()
            where TLanes : unmanaged, ILanes<TLanes>
            where TSum : unmanaged, ISum<TSum, TLanes>
        {
            FormW<TLanes>();
            AddProducts<TLanes>();
        }

        /// <summary>Row i of W combines the chosen rows up to i, or without a Z is just the i-th.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private readonly void FormW<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            double one = 1;
            int* rows = Rows;
            for (int i = 0; i < X.Rows; i++)
            {
                Ahead->Advance();
                int firstTerm = Z.Rows == 0 ? i : 0;
                double* column = Z.Rows == 0 ? &one - i : Z.Pointer + (i * Z.Stride);
                for (int j = 0; j < Count; j += Unroll * TLanes.Count)
                {
                    TLanes s0 = default, s1 = default, s2 = default, s3 = default;
                    double* part = A + j;
                    for (int k = firstTerm; k <= i; k++)
                    {
                        double* row = part + (rows[k] * Stride);
                        TLanes weight = TLanes.Broadcast(column[k]);
                        s0 = TLanes.Fma(weight, TLanes.Load(row), s0);
                        s1 = TLanes.Fma(weight, TLanes.Load(row + TLanes.Count), s1);
                        s2 = TLanes.Fma(weight, TLanes.Load(row + (2 * TLanes.Count)), s2);
                        s3 = TLanes.Fma(weight, TLanes.Load(row + (3 * TLanes.Count)), s3);
                    }

                    double* target = W + (i * Stride) + j;
                    TLanes.Store(target, s0);
                    TLanes.Store(target + TLanes.Count, s1);
                    TLanes.Store(target + (2 * TLanes.Count), s2);
                    TLanes.Store(target + (3 * TLanes.Count), s3);
                }
            }
        }

        /// <summary>In blocks of four rows and two columns of X.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private readonly void AddProducts<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes>
        {
            for (int j = 0; j < X.Rows; j += 2)
            {
                for (int i = 0; i <= j; i += Unroll)
                {
                    Ahead->Advance();
                    TLanes l0 = default, l1 = default, l2 = default, l3 = default;
                    TLanes r0 = default, r1 = default, r2 = default, r3 = default;
                    double* columns = W + (j * Stride);
                    double* end = columns + Count;
                    for (double* rows = W + (i * Stride); columns < end; columns += TLanes.Count, rows += TLanes.Count)
                    {
                        TLanes left = TLanes.Load(columns);
                        TLanes right = TLanes.Load(columns + Stride);
                        Gain(ref l0, ref r0, ref left, ref right, rows);
                        Gain(ref l1, ref r1, ref left, ref right, rows + Stride);
                        Gain(ref l2, ref r2, ref left, ref right, rows + (2 * Stride));
                        Gain(ref l3, ref r3, ref left, ref right, rows + (3 * Stride));
                    }

                    Put(i, j, TLanes.Sum(l0), TLanes.Sum(r0));
                    Put(i + 1, j, TLanes.Sum(l1), TLanes.Sum(r1));
                    Put(i + 2, j, TLanes.Sum(l2), TLanes.Sum(r2));
                    Put(i + 3, j, TLanes.Sum(l3), TLanes.Sum(r3));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Gain<TLanes>(
            ref TLanes ofLeft, ref TLanes ofRight, ref TLanes left, ref TLanes right, double* row)
            where TLanes : unmanaged, ILanes<TLanes>
        {
            TLanes entries = TLanes.Load(row);
            InPlace.Accumulate(ref ofLeft, ref entries, ref left);
            InPlace.Accumulate(ref ofRight, ref entries, ref right);
        }

        /// <summary>Adds to row i of columns j and j + 1, as far as they are in the upper triangle.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Put(int i, int j, double left, double right)
        {
            double* entry = X.Pointer + i + (j * X.Stride);
            if (i <= j)
                *entry += left;
            if (i <= j + 1 && j + 1 < X.Rows)
                entry[X.Stride] += right;
        }
    }
}

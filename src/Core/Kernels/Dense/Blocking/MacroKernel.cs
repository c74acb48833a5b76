using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>
/// The two loops around the micro-kernel: Target += Alpha·Left·Rightᵀ for a Rows×Columns submatrix of C, in doubles.
/// </summary>
/// <remarks>
/// Left is packed (see <see cref="Packing"/>) at exactly the given depth. Rows and Columns may be any sizes, and
/// nothing outside them is touched: a micro-tile that crosses an edge is computed aside, with the same bits. The
/// caller sees to all sizes, and nothing is checked.
/// </remarks>
internal unsafe struct MacroKernel
{
    public double* Target;
    public long Stride;
    public int Rows;
    public int Columns;
    public double Alpha;

    /// <summary>Whether Target counts as zero, and is not read.</summary>
    public bool Overwrite;

    /// <summary>Column j is touched only in its first Reach + j·Slope rows, which is how a triangle is kept.</summary>
    public int Reach;

    public int Slope;

    /// <summary>Whether the operands hold <see cref="SinglePairs"/>, so that the depth counts pairs.</summary>
    public bool HasPairs;

    /// <summary>If there is one, it advances before each micro-tile.</summary>
    public Prefetcher* Ahead;

    /// <summary>Both operands are packed.</summary>
    public readonly void Add(double* left, double* right, int depth) =>
        Add(left, new Operand(right, 1, BlockSizes.MicroPanel), roomPerLine: depth, depth);

    /// <summary>The right operand is read where it lies, so Columns must be whole micro-panels.</summary>
    public readonly void Add(double* left, in Operand right, int depth) =>
        Add(left, right, roomPerLine: right.LineStep, depth);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Add(double* left, in Operand right, long roomPerLine, int depth)
    {
        const int EdgeRows = BlockSizes.MicroPanelsPerTile * BlockSizes.WidestMicroPanel;
        double* edgeSums = stackalloc double[EdgeRows * BlockSizes.WidestMicroPanel];
        int microPanel = BlockSizes.MicroPanel;
        MicroTile inner = new()
        {
            LeftStep = depth * microPanel,
            FirstDepth = depth,
            SquareStep = microPanel,
            Alpha = Alpha,
            ColumnStep = (nint)Stride,
            Overwrite = Overwrite,
            HasPairs = HasPairs,
        };
        (inner.RightLineStep, inner.RightDepthStep) = ((nint)right.LineStep, (nint)right.DepthStep);
        MicroTile edge = inner with { Alpha = 1, Target = edgeSums, ColumnStep = EdgeRows, Overwrite = true };
        for (int j = 0; j < Columns; j += microPanel)
        {
            // Some of these columns need the first neededRows, and all of them have the first wholeRows.
            int width = Math.Min(microPanel, Columns - j);
            int neededRows = RowsOf(j + width - 1);
            int wholeRows = width == microPanel ? RowsOf(j) : 0;
            inner.Right = edge.Right = right.Start + (j * roomPerLine);
            for (int i = 0; i < neededRows; i += BlockSizes.MicroPanelsPerTile * microPanel)
            {
                int count = neededRows - i > 2 * microPanel ? 3
                    : neededRows - i > microPanel ? 2
                    : 1;
                inner.SecondDepth = edge.SecondDepth = count > 1 ? depth : 0;
                inner.ThirdDepth = edge.ThirdDepth = count > 2 ? depth : 0;
                inner.Left = edge.Left = left + ((nint)i * depth);
                inner.Target = Target + (j * Stride) + i;
                Fetch(inner.Target, width);
                if (Ahead is not null)
                    Ahead->Advance();
                if (i + (count * microPanel) <= wholeRows)
                {
                    MicroKernel.Run(inner);
                    continue;
                }

                MicroKernel.Run(edge);
                for (int q = 0; q < width; q++)
                {
                    AddEdge(
                        sums: edgeSums + (q * EdgeRows),
                        target: inner.Target + (q * Stride),
                        rows: Math.Min(count * microPanel, RowsOf(j + q) - i));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int RowsOf(int column) => Math.Min(Rows, Reach + (column * Slope));

    /// <summary>The tallest micro-tile's column is three cache lines long, and lies in four unless aligned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Fetch(double* tile, int width)
    {
        for (int q = 0; q < width; q++, tile += Stride)
        {
            CacheHint.Fetch(tile);
            CacheHint.Fetch(tile + CacheHint.Line);
            CacheHint.Fetch(tile + (2 * CacheHint.Line));
            CacheHint.Fetch(tile + (3 * CacheHint.Line) - 1);
        }
    }

    /// <summary>Rounds exactly as the micro-kernel does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void AddEdge(double* sums, double* target, int rows)
    {
        int i = 0;
        for (; i + 2 <= rows; i += 2)
        {
            Vector128.FusedMultiplyAdd(
                Vector128.Load(sums + i),
                Vector128.Create(Alpha),
                Overwrite ? default : Vector128.Load(target + i)).Store(target + i);
        }

        if (i < rows)
            target[i] = Math.FusedMultiplyAdd(sums[i], Alpha, Overwrite ? 0 : target[i]);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Plumb.Kernels;

/// <summary>A block of C, in doubles, and the loops that cover it with tiles of a product of packed operands.</summary>
internal unsafe struct MacroKernel
{
    public double* Target;
    public long Stride;
    public int Rows;
    public int Columns;
    public double Alpha;
    public bool Overwrite;

    /// <summary>Column j is touched only in its first Reach + j·Slope rows, which is how a triangle is kept.</summary>
    public int Reach;

    public int Slope;

    /// <summary>Both operands are packed.</summary>
    public readonly void Add(double* left, double* right, int depth) => Add(left, new Operand(right, 1, BlockSizes.Sliver), depth, depth);

    /// <summary>The right operand is read where it lies, so Columns must be whole slivers.</summary>
    public readonly void Add(double* left, in Operand right, int depth) => Add(left, right, right.LineStep, depth);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Add(double* left, in Operand right, long roomPerLine, int depth)
    {
        const int EdgeRows = BlockSizes.TileSlivers * BlockSizes.WidestSliver;
        double* edge = stackalloc double[EdgeRows * BlockSizes.WidestSliver];
        int sliver = BlockSizes.Sliver;
        MicroTile inner = new() { LeftStep = depth * sliver, FirstDepth = depth, SliverStep = sliver, Alpha = Alpha, ColumnStep = (nint)Stride, Overwrite = Overwrite };
        (inner.RightLineStep, inner.RightDepthStep) = ((nint)right.LineStep, (nint)right.DepthStep);
        MicroTile outer = inner with { Alpha = 1, Target = edge, ColumnStep = EdgeRows, Overwrite = true };
        for (int j = 0; j < Columns; j += sliver)
        {
            int width = Math.Min(sliver, Columns - j), needed = RowsOf(j + width - 1), whole = width == sliver ? RowsOf(j) : 0;
            inner.Right = outer.Right = right.Start + (j * roomPerLine);
            for (int i = 0; i < needed; i += BlockSizes.TileSlivers * sliver)
            {
                int slivers = needed - i > 2 * sliver ? 3 : needed - i > sliver ? 2 : 1;
                inner.SecondDepth = outer.SecondDepth = slivers > 1 ? depth : 0;
                inner.ThirdDepth = outer.ThirdDepth = slivers > 2 ? depth : 0;
                inner.Left = outer.Left = left + ((nint)i * depth);
                inner.Target = Target + (j * Stride) + i;
                Fetch(inner.Target, width);
                if (i + (slivers * sliver) <= whole)
                {
                    MicroKernel.Run(inner);
                    continue;
                }

                MicroKernel.Run(outer);
                for (int q = 0; q < width; q++)
                    AddEdge(edge + (q * EdgeRows), inner.Target + (q * Stride), Math.Min(slivers * sliver, RowsOf(j + q) - i));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int RowsOf(int column) => Math.Min(Rows, Reach + (column * Slope));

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
            Vector128.FusedMultiplyAdd(Vector128.Load(sums + i), Vector128.Create(Alpha), Overwrite ? default : Vector128.Load(target + i)).Store(target + i);
        if (i < rows)
            target[i] = Math.FusedMultiplyAdd(sums[i], Alpha, Overwrite ? 0 : target[i]);
    }
}

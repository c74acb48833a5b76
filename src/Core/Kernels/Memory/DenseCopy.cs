using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Copies a dense matrix between orders, and from real to complex.</summary>
internal static unsafe class DenseCopy
{
    /// <summary>Rows that a strided copy takes together: few enough that a cache line of each stays cached.</summary>
    private const int BandRows = 32;

    public static void Run(DenseView source, DenseView target)
    {
        if (source.Rows != target.Rows || source.Columns != target.Columns || source.Field > target.Field)
        {
            throw new ArgumentException(
                "The target must have the size of the source, and room for its field.", nameof(target));
        }

        // The loops run down columns, which should be the way that the target lies in memory.
        bool targetLiesByRows = target.Rows == 1 || (target.RowStride != 1 && target.Columns != 1);
        if (targetLiesByRows)
            (source, target) = (source.Transposed, target.Transposed);

        if (source.Field == target.Field && source.RowStride == 1 && target.RowStride == 1)
            CopyColumns(source, target);
        else if (IsTransposition(source, target))
            Transpose(source, target);
        else
            CopyBands(source, target);
        GC.KeepAlive(source.Values.Owner);
        GC.KeepAlive(target.Values.Owner);
    }

    private static bool IsTransposition(DenseView source, DenseView target) =>
        target is { Field: Field.Real, RowStride: 1 }
        && source.ColumnStride == 1
        && Transposition.CanDo(source.Rows, source.Columns);

    private static void Transpose(DenseView source, DenseView target) => Transposition.Run(
        source.Values.Pointer,
        source.RowStride,
        target.Values.Pointer,
        target.ColumnStride,
        lines: source.Rows,
        length: source.Columns);

    private static void CopyColumns(DenseView source, DenseView target)
    {
        long bytes = source.Rows * (int)source.Field * sizeof(double);
        if (source.ColumnStride == source.Rows && target.ColumnStride == target.Rows)
        {
            long all = bytes * source.Columns;
            Buffer.MemoryCopy(source.Values.Pointer, target.Values.Pointer, all, all);
            return;
        }

        for (long j = 0; j < source.Columns; j++)
        {
            double* from = source.Values.Pointer + source.Offset(0, j);
            double* to = target.Values.Pointer + target.Offset(0, j);
            Buffer.MemoryCopy(from, to, bytes, bytes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyBands(DenseView source, DenseView target)
    {
        long fromStep = source.Offset(1, 0);
        long toStep = target.Offset(1, 0);
        for (long top = 0; top < source.Rows; top += BandRows)
        {
            long height = Math.Min(BandRows, source.Rows - top);
            for (long j = 0; j < source.Columns; j++)
            {
                double* from = source.Values.Pointer + source.Offset(top, j);
                double* to = target.Values.Pointer + target.Offset(top, j);
                for (long i = 0; i < height; i++, from += fromStep, to += toStep)
                {
                    to[0] = from[0];
                    if (target.Field == Field.Complex)
                        to[1] = source.Field == Field.Complex ? from[1] : 0;
                }
            }
        }
    }
}

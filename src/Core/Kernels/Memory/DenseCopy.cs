using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>Copies between layouts and fields, a cache-sized tile at a time.</summary>
internal static unsafe class DenseCopy
{
    private const int Tile = 32;

    public static void Run(DenseView source, DenseView target)
    {
        if (source.Rows != target.Rows || source.Columns != target.Columns || source.Field > target.Field)
            throw new ArgumentException("The target must have the size of the source, and room for its field.", nameof(target));
        if (target.Rows == 1 || (target.RowStride != 1 && target.Columns != 1))
            (source, target) = (source.Transposed, target.Transposed);
        if (source.Field == target.Field && source.RowStride == 1 && target.RowStride == 1)
            CopyColumns(source, target);
        else
            CopyTiles(source, target);
        GC.KeepAlive(source.Values.Owner);
        GC.KeepAlive(target.Values.Owner);
    }

    private static void CopyColumns(DenseView source, DenseView target)
    {
        long bytes = source.Rows * (int)source.Field * sizeof(double);
        for (long j = 0; j < source.Columns; j++)
            Buffer.MemoryCopy(source.Values.Pointer + source.Offset(0, j), target.Values.Pointer + target.Offset(0, j), bytes, bytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyTiles(DenseView source, DenseView target)
    {
        long fromStep = source.Offset(1, 0), toStep = target.Offset(1, 0);
        for (long top = 0; top < source.Rows; top += Tile)
        {
            long height = Math.Min(Tile, source.Rows - top);
            for (long j = 0; j < source.Columns; j++)
            {
                double* from = source.Values.Pointer + source.Offset(top, j), to = target.Values.Pointer + target.Offset(top, j);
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

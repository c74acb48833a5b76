using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Width real vectors side by side, in one to three limbs: entry i of vector v is at i·Width + v.
/// Width is 1 or a multiple of 8, and a plane has room for its rows rounded up to a multiple of 8, the spare ones finite.
/// </summary>
internal readonly struct VectorGroup(LongArray<double> values, long plane, int limbs, int width)
{
    public const int Padding = 8;

    public LongArray<double> Values { get; } = values;

    /// <summary>Doubles from one plane to the next.</summary>
    public long LimbStride { get; } = plane;

    public int Limbs { get; } = limbs;

    public int Width { get; } = width;

    public static long Pad(long count) => (count + Padding - 1) & -Padding;

    /// <summary>The start of the panel, checked once to hold so many rows in each plane.</summary>
    public unsafe double* Pointer(long rows) => Values.Slice(0, ((Limbs - 1) * LimbStride) + Pad(rows * Width)).Pointer;

    public void Clear(long rows)
    {
        for (int p = 0; p < Limbs; p++)
            Values.Slice(p * LimbStride, Pad(rows * Width)).Clear();
    }

    /// <summary>The first plane, as a matrix with one column for each row of the panel.</summary>
    public MatrixView<double> AsMatrix(int rows) => new(Values, Width, rows, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(long row, int vector, int plane = 0) => ref Values[(plane * LimbStride) + (row * Width) + vector];
}

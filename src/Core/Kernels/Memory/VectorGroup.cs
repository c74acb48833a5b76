using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>
/// Width real vectors side by side, in one to three limbs. Limb k of entry i of vector v is at
/// k·LimbStride + i·Width + v.
/// </summary>
/// <remarks>
/// Width is 1 or a multiple of <see cref="Padding"/>, and each limb has room for its entries rounded up to such a
/// multiple. Kernels read and write the spare ones too, so whoever fills a group must leave those finite.
/// </remarks>
internal readonly struct VectorGroup(LongArray<double> values, long limbStride, int limbs, int width)
{
    /// <summary>The lanes of the widest register, so that no kernel needs a remainder loop over a group.</summary>
    public const int Padding = 8;

    public LongArray<double> Values { get; } = values;

    /// <summary>Doubles from one limb of an entry to the next.</summary>
    public long LimbStride { get; } = limbStride;

    public int Limbs { get; } = limbs;

    public int Width { get; } = width;

    public static long Pad(long count) => (count + Padding - 1) & -Padding;

    /// <summary>The start of the group, checked once to hold so many rows, padded, in each limb.</summary>
    public unsafe double* Pointer(long rows) => Values.Slice(0, ((Limbs - 1) * LimbStride) + Pad(rows * Width)).Pointer;

    public void Clear(long rows)
    {
        for (int limb = 0; limb < Limbs; limb++)
            Values.Slice(limb * LimbStride, Pad(rows * Width)).Clear();
    }

    /// <summary>The first limb, as a matrix with one column for each row of the group.</summary>
    public MatrixView<double> AsMatrix(int rows) => new(Values, Width, rows, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(long row, int vector, int limb = 0) =>
        ref Values[(limb * LimbStride) + (row * Width) + vector];
}

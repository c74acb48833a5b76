using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

/// <summary>A·A* for sparse columns, at the cost of half the square of each column's count of entries.</summary>
internal static unsafe class SparseSquare
{
    /// <summary>
    /// Adds each product of two entries of a column, times the square of the column's multiplier, at one of its two
    /// mirrored places in H. Row i goes to places[i], and is left out if that is negative. Empty multipliers are ones.
    /// </summary>
    /// <remarks>The caller sees to it that T is the type of A's entries, and that H has every place.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(
        SparseColumns a, ReadOnlySpan<int> places, ReadOnlySpan<double> multipliers, MatrixView<T> h)
        where T : unmanaged, INumberBase<T>
    {
        int* indices = a.Indices.Pointer;
        T* values = (T*)a.Values.Pointer;
        T* target = h.Pointer;
        for (int j = 0; j < a.Count; j++)
        {
            double weight = multipliers.IsEmpty ? 1 : multipliers[j] * multipliers[j];
            long first = a.Starts[j];
            long end = a.Starts[j + 1];
            for (long p = first; p < end; p++)
            {
                T* column = target + (places[indices[p]] * h.Stride);
                T right = Scalar.Scale(Scalar.Conjugate(values[p]), weight);

                // The column of a row that is left out would lie before H.
                for (long q = first; column >= target && q <= p; q++)
                {
                    if (places[indices[q]] is >= 0 and int row)
                        column[row] += values[q] * right;
                }
            }
        }
    }
}

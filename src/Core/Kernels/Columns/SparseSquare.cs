using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plumb.Kernels;

internal static unsafe class SparseSquare
{
    /// <summary>
    /// Adds each product of two entries of a column, times the square of the column's factor, at one of its two mirrored places in H.
    /// Row i goes to places[i], and is left out if that is negative.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(SparseColumns a, ReadOnlySpan<int> places, ReadOnlySpan<double> factors, MatrixView<T> h)
        where T : unmanaged, INumberBase<T>
    {
        int* indices = a.Indices.Pointer;
        T* values = (T*)a.Values.Pointer, target = h.Pointer;
        for (int j = 0; j < a.Count; j++)
        {
            double weight = factors.IsEmpty ? 1 : factors[j] * factors[j];
            for (long first = a.Starts[j], end = a.Starts[j + 1], p = first; p < end; p++)
            {
                T* column = target + (places[indices[p]] * h.Stride);
                T right = Scalar.Scale(Scalar.Conjugate(values[p]), weight);
                for (long q = first; column >= target && q <= p; q++)
                {
                    if (places[indices[q]] is >= 0 and int row)
                        column[row] += values[q] * right;
                }
            }
        }
    }
}

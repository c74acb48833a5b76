using Plumb.Kernels;

namespace Plumb.Method;

/// <summary>
/// Two views of the same memory. As real columns, a complex entry takes two rows, and most of the method can then be
/// written for real numbers alone.
/// </summary>
internal static class RealColumns
{
    public static MatrixView<T> AsNumbers<T>(this MatrixView<double> reals)
        where T : unmanaged
    {
        int components = Scalar.Components<T>();
        return new(reals.Values.Cast<T>(), reals.Rows / components, reals.Columns, reals.Stride / components);
    }

    public static MatrixView<double> AsReals<T>(this MatrixView<T> numbers)
        where T : unmanaged
    {
        int components = Scalar.Components<T>();
        LongArray<double> values = numbers.Values.Cast<double>();
        return new(values, numbers.Rows * components, numbers.Columns, numbers.Stride * components);
    }

    public static double ColumnNorm<T>(this MatrixView<T> numbers, int column)
        where T : unmanaged => Norms.Two(numbers.AsReals().Column(column));
}

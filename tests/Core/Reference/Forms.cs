using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Plumb.Core.Tests;

public enum Form
{
    ColumnMajor,
    RowMajor,
    Sparse,
    Operator,
}

/// <summary>One matrix in each of the ways that the library takes it.</summary>
internal static class Forms
{
    public static LinearMap As(this Matrix<double> a, Form form)
    {
        if (form == Form.RowMajor)
            return LinearMap.FromDense(a.RowCount, a.ColumnCount, a.ToRowMajorArray(), MatrixOrder.RowMajor);
        return Other(a, form);
    }

    /// <summary>A matrix without imaginary parts becomes a real one.</summary>
    public static LinearMap As(this Matrix<Complex> a, Form form)
    {
        if (a.ForAll(entry => entry.Imaginary == 0))
            return a.Real().As(form);
        if (form == Form.RowMajor)
            return LinearMap.FromDense(a.RowCount, a.ColumnCount, a.ToRowMajorArray(), MatrixOrder.RowMajor);
        return Other(a, form);
    }

    private static LinearMap Other<T>(Matrix<T> a, Form form)
        where T : unmanaged, IEquatable<T>, IFormattable => form switch
        {
            Form.ColumnMajor => Matrix<T>.Build.DenseOfMatrix(a).AsLinearMap(),
            Form.Sparse => CreateMatrix.Sparse(Compressed(a)).AsLinearMap(),
            _ => LinearMap.FromOperator(new MatrixOperator<T>(a)),
        };

    /// <summary>From a list of entries, since Math.NET's own conversion takes quadratic time.</summary>
    private static SparseCompressedRowMatrixStorage<T> Compressed<T>(Matrix<T> a)
        where T : unmanaged, IEquatable<T>, IFormattable =>
        SparseCompressedRowMatrixStorage<T>.OfRowMajorEnumerable(a.RowCount, a.ColumnCount, a.ToRowMajorArray());
}

internal sealed class MatrixOperator<T>(Matrix<T> a) : ILinearOperator<T>
    where T : unmanaged, IEquatable<T>, IFormattable
{
    public int Rows => a.RowCount;

    public int Columns => a.ColumnCount;

    public void Apply(ReadOnlySpan<T> x, Span<T> result) =>
        (a * CreateVector.Dense(x.ToArray())).AsArray().CopyTo(result);

    public void ApplyAdjoint(ReadOnlySpan<T> y, Span<T> result) =>
        a.ConjugateTransposeThisAndMultiply(CreateVector.Dense(y.ToArray())).AsArray().CopyTo(result);
}

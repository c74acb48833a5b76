using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Plumb;

/// <summary>
/// Math.NET's matrices and vectors, and plain arrays. These return new results; the methods of
/// <see cref="Factorization"/> also report the error.
/// </summary>
public static class FactorizationExtensions
{
    /// <summary>
    /// A Math.NET matrix of <see cref="double"/> or <see cref="System.Numerics.Complex"/>. Dense and tall sparse ones
    /// are not copied.
    /// </summary>
    public static LinearMap AsLinearMap<T>(this Matrix<T> matrix)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        ArgumentNullException.ThrowIfNull(matrix);
        int rows = matrix.RowCount;
        int columns = matrix.ColumnCount;
        if (matrix.Storage is DenseColumnMajorMatrixStorage<T> dense)
            return LinearMap.Dense<T>(rows, columns, dense.Data, MatrixOrder.ColumnMajor);

        var csr = matrix.Storage as SparseCompressedRowMatrixStorage<T>
            ?? SparseCompressedRowMatrixStorage<T>.OfMatrix(matrix.Storage);
        return LinearMap.Sparse<T>(rows, columns, csr.RowPointers, csr.ColumnIndices, csr.Values, MatrixOrder.RowMajor);
    }

    /// <summary>Factors a Math.NET matrix; see <see cref="LinearMap.Factor"/>.</summary>
    public static Factorization Factor<T>(
        this Matrix<T> matrix,
        FactorOptions? options = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, IEquatable<T>, IFormattable =>
        matrix.AsLinearMap().Factor(options, progress, cancellationToken);

    /// <summary>Projects one vector, or several laid one after another.</summary>
    public static T[] Project<T>(this Factorization factorization, T[] vectors, Subspace onto)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(factorization);
        ArgumentNullException.ThrowIfNull(vectors);
        var result = new T[vectors.Length];
        factorization.Project<T>(vectors, result, onto);
        return result;
    }

    /// <summary>Projects a vector.</summary>
    public static Vector<T> Project<T>(this Factorization factorization, Vector<T> vector, Subspace onto)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        T[] projected = factorization.Project(Entries(vector, factorization.Columns), onto);
        return Vector<T>.Build.Dense(projected);
    }

    /// <summary>Projects each column.</summary>
    public static Matrix<T> Project<T>(this Factorization factorization, Matrix<T> vectors, Subspace onto)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        T[] projected = factorization.Project(Entries(vectors, factorization.Columns), onto);
        return Matrix<T>.Build.Dense(vectors.RowCount, vectors.ColumnCount, projected);
    }

    /// <summary>Solves least squares for one right-hand side, or several laid one after another.</summary>
    public static T[] Solve<T>(this Factorization factorization, T[] rightHandSides)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(factorization);
        ArgumentNullException.ThrowIfNull(rightHandSides);
        var solution = new T[rightHandSides.Length / factorization.Rows * factorization.Columns];
        factorization.Solve<T>(rightHandSides, solution);
        return solution;
    }

    /// <summary>Solves least squares for a right-hand side.</summary>
    public static Vector<T> Solve<T>(this Factorization factorization, Vector<T> rightHandSide)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        T[] solution = factorization.Solve(Entries(rightHandSide, factorization.Rows));
        return Vector<T>.Build.Dense(solution);
    }

    /// <summary>Solves least squares for each column.</summary>
    public static Matrix<T> Solve<T>(this Factorization factorization, Matrix<T> rightHandSides)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        T[] solutions = factorization.Solve(Entries(rightHandSides, factorization.Rows));
        return Matrix<T>.Build.Dense((int)factorization.Columns, rightHandSides.ColumnCount, solutions);
    }

    private static T[] Entries<T>(Vector<T> vector, long length)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        CheckLength(vector.Count, length);
        return vector.AsArray() ?? vector.ToArray();
    }

    private static T[] Entries<T>(Matrix<T> vectors, long length)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        CheckLength(vectors.RowCount, length);
        return vectors.AsColumnMajorArray() ?? vectors.ToColumnMajorArray();
    }

    private static void CheckLength(int actual, long needed)
    {
        if (actual != needed)
            throw new InvalidInputException($"a vector has {actual} entries, but the matrix needs {needed}");
    }
}

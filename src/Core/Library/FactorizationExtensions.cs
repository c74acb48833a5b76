using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace Plumb;

/// <summary>Math.NET's matrices and vectors, and plain arrays. These return new results; the methods of <see cref="Factorization"/> also report the error.</summary>
public static class FactorizationExtensions
{
    /// <summary>A Math.NET matrix of <see cref="double"/> or <see cref="System.Numerics.Complex"/>. Dense and tall sparse ones are not copied.</summary>
    public static LinearMap AsLinearMap<T>(this Matrix<T> matrix)
        where T : unmanaged, IEquatable<T>, IFormattable
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Storage is DenseColumnMajorMatrixStorage<T> dense)
            return LinearMap.Dense<T>(matrix.RowCount, matrix.ColumnCount, dense.Data, MatrixOrder.ColumnMajor);
        SparseCompressedRowMatrixStorage<T> sparse = matrix.Storage as SparseCompressedRowMatrixStorage<T> ?? SparseCompressedRowMatrixStorage<T>.OfMatrix(matrix.Storage);
        return LinearMap.Sparse<T>(matrix.RowCount, matrix.ColumnCount, sparse.RowPointers, sparse.ColumnIndices, sparse.Values, MatrixOrder.RowMajor);
    }

    /// <summary>Factors a Math.NET matrix; see <see cref="LinearMap.Factor"/>.</summary>
    public static Factorization Factor<T>(this Matrix<T> matrix, FactorOptions? options = null, IProgress<ProgressUpdate>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, IEquatable<T>, IFormattable => matrix.AsLinearMap().Factor(options, progress, cancellationToken);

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
        where T : unmanaged, IEquatable<T>, IFormattable => Vector<T>.Build.Dense(factorization.Project(Entries(vector, factorization.Columns), onto));

    /// <summary>Projects each column.</summary>
    public static Matrix<T> Project<T>(this Factorization factorization, Matrix<T> vectors, Subspace onto)
        where T : unmanaged, IEquatable<T>, IFormattable => Matrix<T>.Build.Dense(vectors.RowCount, vectors.ColumnCount, factorization.Project(Entries(vectors, factorization.Columns), onto));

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
        where T : unmanaged, IEquatable<T>, IFormattable => Vector<T>.Build.Dense(factorization.Solve(Entries(rightHandSide, factorization.Rows)));

    /// <summary>Solves least squares for each column.</summary>
    public static Matrix<T> Solve<T>(this Factorization factorization, Matrix<T> rightHandSides)
        where T : unmanaged, IEquatable<T>, IFormattable =>
        Matrix<T>.Build.Dense((int)factorization.Columns, rightHandSides.ColumnCount, factorization.Solve(Entries(rightHandSides, factorization.Rows)));

    private static T[] Entries<T>(Vector<T> vector, long length)
        where T : unmanaged, IEquatable<T>, IFormattable => vector.Count == length ? vector.AsArray() ?? vector.ToArray() : throw Mismatch(vector.Count, length);

    private static T[] Entries<T>(Matrix<T> vectors, long length)
        where T : unmanaged, IEquatable<T>, IFormattable => vectors.RowCount == length ? vectors.AsColumnMajorArray() ?? vectors.ToColumnMajorArray() : throw Mismatch(vectors.RowCount, length);

    private static InvalidInputException Mismatch(int actual, long expected) => new($"a vector has {actual} entries, but the matrix needs {expected}");
}

using System.Numerics;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Operators;
using Plumb.Problem;

namespace Plumb;

/// <summary>
/// A real or complex matrix of any shape, ready to be factored. It refers to the caller's memory, which must not change
/// while a factorization of it is in use.
/// </summary>
public sealed class LinearMap
{
    private LinearMap(MatrixData data, JobSpec spec, Dictionary<Role, DenseView> scalings)
    {
        Data = data;
        Spec = spec;
        Scalings = scalings;
    }

    /// <summary>The number of equations.</summary>
    public long Rows => Spec.Transpose ? Data.Columns : Data.Rows;

    /// <summary>The number of unknowns.</summary>
    public long Columns => Spec.Transpose ? Data.Rows : Data.Columns;

    internal MatrixData Data { get; }

    internal JobSpec Spec { get; }

    internal Dictionary<Role, DenseView> Scalings { get; }

    /// <summary>A dense real matrix, without a copy.</summary>
    public static LinearMap FromDense(int rows, int columns, ReadOnlyMemory<double> values, MatrixOrder order) =>
        Dense(rows, columns, values, order);

    /// <summary>A dense complex matrix, without a copy.</summary>
    public static LinearMap FromDense(int rows, int columns, ReadOnlyMemory<Complex> values, MatrixOrder order) =>
        Dense(rows, columns, values, order);

    /// <summary>
    /// A sparse real matrix. Column (or row) j has the entries from starts[j] up to starts[j + 1], with indices from 0
    /// and no duplicates. The indices and values are not copied if the long side is the compressed one.
    /// </summary>
    public static LinearMap FromSparse(
        int rows,
        int columns,
        ReadOnlySpan<int> starts,
        ReadOnlyMemory<int> indices,
        ReadOnlyMemory<double> values,
        MatrixOrder order) => Sparse(rows, columns, starts, indices, values, order);

    /// <summary>A sparse complex matrix, laid out as a real one is.</summary>
    public static LinearMap FromSparse(
        int rows,
        int columns,
        ReadOnlySpan<int> starts,
        ReadOnlyMemory<int> indices,
        ReadOnlyMemory<Complex> values,
        MatrixOrder order) => Sparse(rows, columns, starts, indices, values, order);

    /// <summary>
    /// A matrix known only by its products. They have plain precision, so results are about as accurate as a QR
    /// solver's.
    /// </summary>
    public static LinearMap FromOperator<T>(ILinearOperator<T> source)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(source);
        _ = FieldOf<T>();
        return Of(new OperatorData<T>(new(source), source.Rows, source.Columns));
    }

    /// <summary>The conjugate transpose, without a copy. Take it before a scale or weights.</summary>
    public LinearMap Transpose()
    {
        if (Scalings.Count > 0)
            throw new InvalidInputException("transpose the matrix before giving it a scale or weights");
        return new(Data, Spec with { Transpose = !Spec.Transpose }, Scalings);
    }

    /// <summary>A·diag(d), for projections and leverage: one entry for each column.</summary>
    public LinearMap WithScale(ReadOnlySpan<double> scale) => With(Role.Scale, scale);

    /// <summary>Least squares then minimises Σ wᵢ·|(Ax − b)ᵢ|²: one weight, 0 or more, for each row.</summary>
    public LinearMap WithWeights(ReadOnlySpan<double> weights) => With(Role.Weights, weights);

    /// <summary>Least squares then adds ridge·‖x‖² to what it minimises.</summary>
    public LinearMap WithRidge(double ridge) => new(Data, Spec with { Ridge = ridge }, Scalings);

    /// <summary>Factors the matrix, once for any number of projections and solves.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, or the sizes or options do not fit.</exception>
    /// <exception cref="NotConvergedException">The matrix is beyond the method.</exception>
    public Factorization Factor(
        FactorOptions? options = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default) =>
        new(this, options, saved: null, new() { Progress = progress, Cancellation = cancellationToken });

    /// <summary>
    /// Reads what <see cref="Factorization.Save"/> or <c>plumb factor</c> wrote. Of the options, the refinements and
    /// threads apply; the others only if the matrix has to be factored again, after an iterative factor.
    /// </summary>
    /// <exception cref="InvalidInputException">The data is damaged, or was made from another matrix.</exception>
    public Factorization LoadFactor(
        Stream stream,
        FactorOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(this, options, FactorFile.Read(stream), new() { Cancellation = cancellationToken });
    }

    internal static LinearMap Of(MatrixData data) => new(data, new(JobCommand.Factor), []);

    internal static Field FieldOf<T>() => typeof(T) == typeof(double) || typeof(T) == typeof(Complex)
        ? (Field)Scalar.Components<T>()
        : throw new NotSupportedException($"Plumb computes with double and Complex, not {typeof(T).Name}.");

    internal static LinearMap Dense<T>(int rows, int columns, ReadOnlyMemory<T> values, MatrixOrder order)
        where T : unmanaged
    {
        if (rows < 0 || columns < 0 || values.Length != (long)rows * columns)
            throw new InvalidInputException($"{values.Length} values do not make a {rows}×{columns} matrix");
        LongArray<double> entries = Storage.Pin(values).As<double>();
        DenseView view = order == MatrixOrder.ColumnMajor
            ? DenseView.ColumnMajor(entries, FieldOf<T>(), rows, columns)
            : DenseView.RowMajor(entries, FieldOf<T>(), rows, columns);
        return Of(new DenseData(view));
    }

    internal static LinearMap Sparse<T>(
        int rows,
        int columns,
        ReadOnlySpan<int> starts,
        ReadOnlyMemory<int> indices,
        ReadOnlyMemory<T> values,
        MatrixOrder order)
        where T : unmanaged
    {
        (Axis compressed, int lines, int lineLength) =
            order == MatrixOrder.ColumnMajor ? (Axis.Columns, columns, rows) : (Axis.Rows, rows, columns);
        if (rows < 0 || columns < 0 || starts.Length != lines + 1L)
        {
            throw new InvalidInputException(
                $"a {rows}×{columns} matrix in this order needs {lines + 1L} starts, not {starts.Length}");
        }

        LongArray<long> longStarts = LongArray.Allocate<long>(starts.Length);
        for (int j = 0; j < starts.Length; j++)
            longStarts[j] = starts[j];
        LongArray<int> pinnedIndices = Storage.Pin(indices).As<int>();
        LongArray<double> pinnedValues = Storage.Pin(values).As<double>();
        SparseData data = new(compressed, lineLength, FieldOf<T>(), longStarts, pinnedIndices, pinnedValues);
        data.Validate();
        return Of(data);
    }

    private LinearMap With(Role role, ReadOnlySpan<double> values)
    {
        DenseView copy = DenseView.RowMajor(LongArray.Copy(values), Field.Real, 1, values.Length);
        return new(Data, Spec, new(Scalings) { [role] = copy });
    }
}

using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb;

/// <summary>
/// A factored matrix A. Any number of threads may use it at once. The methods take one vector or several, one after
/// another in the span, of <see cref="double"/> or <see cref="System.Numerics.Complex"/>; a complex matrix needs
/// complex ones. On a matrix of full rank for which doubles are enough, a projection or a solve like an earlier one
/// allocates nothing.
/// </summary>
public sealed class Factorization
{
    private readonly LinearMap _map;
    private readonly SessionPool _sessions;

    internal Factorization(LinearMap map, FactorOptions? options, Factor? saved, JobMonitor monitor)
    {
        _map = map;
        _sessions = new(map, options ?? new(), saved, monitor);
    }

    /// <summary>The number of equations.</summary>
    public long Rows => _map.Rows;

    /// <summary>The number of unknowns.</summary>
    public long Columns => _map.Columns;

    /// <summary>
    /// The numerical rank. Below the short side, dependent rows or columns were dropped, and solutions are those of
    /// least norm.
    /// </summary>
    public int Rank => _sessions.Factor.Rank;

    /// <summary>An estimate of the condition number of A, within a factor of about ten.</summary>
    public double Condition => _sessions.Factor.Condition;

    /// <summary>
    /// Projects orthogonally onto the null space or the row space of A. The result may be the very same span as the
    /// vectors.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is not finite, or a length does not fit.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo Project<T>(
        ReadOnlySpan<T> vectors,
        Span<T> result,
        Subspace onto = Subspace.Null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        Call call = new(JobCommand.Project, LinearMap.FieldOf<T>(), SpanRules.CountVectors(vectors.Length, Columns))
        {
            Onto = onto,
        };
        return Run(call, vectors, other: [], result, progress, cancellationToken);
    }

    /// <summary>The nearest points of {x : Ax = c}. Give one offset c, or one for each vector.</summary>
    /// <exception cref="InvalidInputException">
    /// No x satisfies Ax = c, a value is not finite, or a length does not fit.
    /// </exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo ProjectAffine<T>(
        ReadOnlySpan<T> vectors,
        ReadOnlySpan<T> offsets,
        Span<T> result,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        Call call = new(JobCommand.Project, LinearMap.FieldOf<T>(), SpanRules.CountVectors(vectors.Length, Columns))
        {
            Offsets = SpanRules.CountVectors(offsets.Length, Rows),
        };
        return Run(call, vectors, offsets, result, progress, cancellationToken);
    }

    /// <summary>
    /// The x that minimises ‖Ax − b‖, and among several the one of least norm; and b − Ax if there is a span for it.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is not finite, or a length does not fit.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo Solve<T>(
        ReadOnlySpan<T> rightHandSides,
        Span<T> solution,
        Span<T> residual = default,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        int length = rightHandSides.Length;
        if (!residual.IsEmpty)
            SpanRules.RequireRoom("residual", residual.Length, length);
        if (rightHandSides.Overlaps(solution) || rightHandSides.Overlaps(residual))
            throw new InvalidInputException("the results overlap the right-hand sides");

        int count = SpanRules.CountVectors(length, Rows);
        Call call = new(JobCommand.Lstsq, LinearMap.FieldOf<T>(), count) { WantsResidual = !residual.IsEmpty };
        return Run(call, rightHandSides, residual, solution, progress, cancellationToken);
    }

    /// <summary>
    /// The diagonal of the projector: one score for each index of the long side. Each call allocates a few square
    /// matrices of the short side.
    /// </summary>
    public SolveInfo Leverage(
        Span<double> scores,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellationToken = default)
    {
        Call call = new(JobCommand.Leverage, Field.Real, Vectors: 1);
        return Run<double>(call, vectors: [], other: [], scores, progress, cancellationToken);
    }

    /// <summary>
    /// Writes the factorization, versioned, checksummed and tied to its matrix, for <see cref="LinearMap.LoadFactor"/>
    /// or the <c>plumb</c> command.
    /// </summary>
    public void Save(Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        FactorFile.Write(_sessions.FactorToSave(cancellationToken), stream);
    }

    private SolveInfo Run<T>(
        Call call,
        ReadOnlySpan<T> vectors,
        ReadOnlySpan<T> other,
        Span<T> result,
        IProgress<ProgressUpdate>? progress,
        CancellationToken cancellation)
        where T : unmanaged
    {
        bool isShifted = vectors.Overlaps(result, out int shift) && shift != 0;
        if (isShifted || other.Overlaps(result))
            throw new InvalidInputException("the result overlaps an input");

        // A session that throws may be left in any state, so it is not used again.
        Session session = _sessions.Rent(call, cancellation);
        Verdict verdict = session.Run(vectors, other, result, progress, cancellation);
        _sessions.Return(session);
        return new(verdict.ReportedError, verdict.Refinements);
    }
}

using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;

namespace Plumb;

/// <summary>
/// A factored matrix A. Any number of threads may use it at once. The methods take one vector or several, one after another
/// in the span, of <see cref="double"/> or <see cref="System.Numerics.Complex"/>; a complex matrix needs complex ones.
/// On a matrix of full rank, a call like an earlier one allocates nothing.
/// </summary>
public sealed class Factorization
{
    private const int MaxIdleSessions = 64;

    private readonly LinearMap _map;
    private readonly JobSpec _spec;
    private readonly MatrixData _wide;
    private readonly Factor _factor;
    private readonly ShortSide _side;
    private readonly List<Session> _idle = new(MaxIdleSessions);

    internal Factorization(LinearMap map, FactorOptions options, Factor? saved, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        (_map, _spec) = (map, map.Spec with { Options = options });
        JobPlan plan = Plan(_spec, []);
        _wide = map.Data.Read(plan.LongAxis, 0, plan.N);
        Rounds rounds = Open(plan, progress, cancellation).Rounds;
        _side = new(rounds, map.Scalings);
        if (saved is not null)
            Fingerprints.Verify(saved, rounds, _side);
        _factor = saved ?? Factorizer.Run(rounds, _side, Strategy.Choose(plan));
    }

    /// <summary>The number of equations.</summary>
    public long Rows => _map.Rows;

    /// <summary>The number of unknowns.</summary>
    public long Columns => _map.Columns;

    /// <summary>The numerical rank. Below the short side, dependent rows or columns were dropped, and solutions are those of least norm.</summary>
    public int Rank => _factor.Rank;

    /// <summary>An estimate of the condition number of A, within a factor of about ten.</summary>
    public double Condition => Math.Max(1, _factor.Original.Condition);

    /// <summary>Projects orthogonally onto the null space or the row space of A. The result may be the very same span as the vectors.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, or a length does not fit.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo Project<T>(
        ReadOnlySpan<T> vectors, Span<T> result, Subspace onto = Subspace.Null, IProgress<ProgressUpdate>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged => Run(new(JobCommand.Project, onto, LinearMap.FieldOf<T>(), Count(vectors.Length, Columns), 0), vectors, [], result, progress, cancellationToken);

    /// <summary>The nearest points of {x : Ax = c}. Give one offset c, or one for each vector.</summary>
    /// <exception cref="InvalidInputException">No x satisfies Ax = c, a value is not finite, or a length does not fit.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo ProjectAffine<T>(
        ReadOnlySpan<T> vectors, ReadOnlySpan<T> offsets, Span<T> result, IProgress<ProgressUpdate>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged =>
        Run(new(JobCommand.Project, Subspace.Null, LinearMap.FieldOf<T>(), Count(vectors.Length, Columns), Count(offsets.Length, Rows)), vectors, offsets, result, progress, cancellationToken);

    /// <summary>The x that minimises ‖Ax − b‖, and among several the one of least norm; and b − Ax if there is a span for it.</summary>
    /// <exception cref="InvalidInputException">A value is not finite, or a length does not fit.</exception>
    /// <exception cref="NotConvergedException">Refinement did not converge.</exception>
    public SolveInfo Solve<T>(
        ReadOnlySpan<T> rightHandSides, Span<T> solution, Span<T> residual = default, IProgress<ProgressUpdate>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged
    {
        if (!residual.IsEmpty && residual.Length != rightHandSides.Length)
            throw new InvalidInputException($"the residual has room for {residual.Length} numbers, not {rightHandSides.Length}");
        if (rightHandSides.Overlaps(solution) || rightHandSides.Overlaps(residual))
            throw new InvalidInputException("the results overlap the right-hand sides");
        int count = Count(rightHandSides.Length, Rows);
        return Run(new(JobCommand.Lstsq, Subspace.Null, LinearMap.FieldOf<T>(), count, residual.IsEmpty ? 0 : count), rightHandSides, residual, solution, progress, cancellationToken);
    }

    /// <summary>The diagonal of the projector: one score for each index of the long side.</summary>
    public SolveInfo Leverage(Span<double> scores, IProgress<ProgressUpdate>? progress = null, CancellationToken cancellationToken = default) =>
        Run<double>(new(JobCommand.Leverage, Subspace.Null, Field.Real, 1, 0), [], [], scores, progress, cancellationToken);

    /// <summary>Writes the factorization, versioned, checksummed and tied to its matrix, for <see cref="LinearMap.LoadFactor"/> or <c>--factor</c>.</summary>
    public void Save(Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        (_factor with { Fingerprint = _factor.Fingerprint ?? Fingerprints.Take(Open(Plan(_spec, []), null, cancellationToken).Rounds, _side) }).Write(stream);
    }

    private static int Count(int length, long each) => length > 0 && length % each == 0
        ? (int)(length / each)
        : throw new InvalidInputException($"{length} numbers are not a whole count of vectors of length {each}");

    private static MatrixShape Shape(long length, int count, Field field) => new(length, count, field, MatrixKind.Dense, length * count);

    private SolveInfo Run<T>(Session.Request request, ReadOnlySpan<T> input, ReadOnlySpan<T> other, Span<T> result, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
        where T : unmanaged
    {
        if ((input.Overlaps(result, out int shift) && shift != 0) || other.Overlaps(result))
            throw new InvalidInputException("the result overlaps an input");
        Session session = Rent(request, cancellation);
        Verdict verdict = session.Run(input, other, result, progress, cancellation);
        lock (_idle)
        {
            if (_idle.Count == MaxIdleSessions)
                _idle.RemoveAt(0);
            _idle.Add(session);
        }

        return new(verdict.ReportedError, verdict.Refinements);
    }

    private Session Rent(Session.Request request, CancellationToken cancellation)
    {
        lock (_idle)
        {
            for (int i = _idle.Count - 1; i >= 0; i--)
            {
                Session session = _idle[i];
                if (session.Kind != request)
                    continue;
                _idle.RemoveAt(i);
                return session;
            }
        }

        bool solves = request.Command == JobCommand.Lstsq;
        Dictionary<Role, MatrixShape> operands = [];
        if (request.Command != JobCommand.Leverage)
            operands[Role.Vectors] = Shape(solves ? Rows : Columns, request.Count, request.Field);
        if (!solves && request.OtherCount > 0)
            operands[Role.Offset] = Shape(Rows, request.OtherCount, request.Field);
        JobPlan plan = Plan(_spec with { Command = request.Command, Onto = request.Onto, WantResidual = solves && request.OtherCount > 0 }, operands);
        if (plan.Result!.Field != request.Field)
            throw new InvalidInputException("a complex matrix needs complex vectors");
        (Rounds rounds, LocalBlocks blocks) = Open(plan, null, cancellation);
        return new(request, rounds, blocks, _side, _factor.V is null && Strategy.NeedsY(plan) ? Factorizer.Run(rounds, _side, Strategy.Direct(plan)) : _factor);
    }

    private JobPlan Plan(JobSpec spec, Dictionary<Role, MatrixShape> operands)
    {
        foreach ((Role role, DenseView values) in _map.Scalings)
            operands[role] = Shape(values.Columns, 1, Field.Real);
        return new(spec, _map.Data.Shape, operands);
    }

    private (Rounds Rounds, LocalBlocks Blocks) Open(JobPlan plan, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        LocalBlocks blocks = new(new(_wide, 0, Scaling: plan.LongScaling is { } scaling ? _map.Scalings[scaling.Role] : null), plan.Spec.Options.ThreadCount);
        Rounds rounds = new(plan, blocks) { Progress = progress, Cancellation = cancellation };
        rounds.PrepareScaling();
        return (rounds, blocks);
    }
}

using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb;

/// <summary>
/// A factored matrix in the caller's memory, and the sessions that are idle on it. It is thread-safe.
/// </summary>
internal sealed class SessionPool
{
    /// <summary>
    /// Enough for a thread on every core. It bounds the memory of a program whose calls keep changing.
    /// </summary>
    private const int MaxIdle = 64;

    private readonly LinearMap _map;
    private readonly JobPlan _factoring;
    private readonly MatrixData _wide;
    private readonly FactorCache _factors;
    private readonly List<Session> _idle = new(MaxIdle);

    /// <summary>Factors the matrix, or checks a saved factor against it.</summary>
    public SessionPool(LinearMap map, FactorOptions options, Factor? saved, JobMonitor monitor)
    {
        _map = map;
        _factoring = Plan(map.Spec with { Options = options }, operands: []);
        _wide = map.Data.Read(_factoring.LongAxis, 0, _factoring.N);
        _factors = new(_factoring, saved);

        WideMatrix a = Open(_factoring, monitor).A;
        if (saved is not null)
            Fingerprint.Verify(saved, a);
        new Driver(a, _factors).Run(default);
    }

    public Factor Factor => _factors.Current;

    public Factor FactorToSave(CancellationToken cancellation) =>
        Factor.WithFingerprint(Open(_factoring, new() { Cancellation = cancellation }).A);

    public Session Rent(Call call, CancellationToken cancellation) => TakeIdle(call) ?? Create(call, cancellation);

    public void Return(Session session)
    {
        lock (_idle)
        {
            if (_idle.Count == MaxIdle)
                _idle.RemoveAt(0);
            _idle.Add(session);
        }
    }

    private Session? TakeIdle(Call call)
    {
        lock (_idle)
        {
            for (int i = _idle.Count - 1; i >= 0; i--)
            {
                Session session = _idle[i];
                if (session.Call != call)
                    continue;
                _idle.RemoveAt(i);
                return session;
            }

            return null;
        }
    }

    private Session Create(Call call, CancellationToken cancellation)
    {
        Dictionary<Role, MatrixShape> operands = [];
        if (call.Command == JobCommand.Project)
            operands[Role.Vectors] = MatrixShape.Dense(_map.Columns, call.Vectors, call.Field);
        if (call.Command == JobCommand.Lstsq)
            operands[Role.Vectors] = MatrixShape.Dense(_map.Rows, call.Vectors, call.Field);
        if (call.Offsets > 0)
            operands[Role.Offset] = MatrixShape.Dense(_map.Rows, call.Offsets, call.Field);

        JobSpec spec = _factoring.Spec with
        {
            Command = call.Command,
            Onto = call.Onto,
            WantResidual = call.WantsResidual,
        };
        JobPlan plan = Plan(spec, operands);
        SpanRules.RequireField(call.Field, plan.Result!.Field);

        (WideMatrix a, LocalBlocks blocks) = Open(plan, new() { Cancellation = cancellation });
        MemoryCheck.Require(a, JobMemory.Of(a).Applying());
        return new(call, a, blocks, _factors);
    }

    private JobPlan Plan(JobSpec spec, Dictionary<Role, MatrixShape> operands)
    {
        foreach ((Role role, DenseView values) in _map.Scalings)
            operands[role] = MatrixShape.Dense(values.Columns, 1, Field.Real);
        return new(spec, _map.Data.Shape, operands);
    }

    private (WideMatrix A, LocalBlocks Blocks) Open(JobPlan plan, JobMonitor monitor)
    {
        DenseView? scaling = plan.Scaling is { } operand ? _map.Scalings[operand.Role] : null;
        bool isLong = plan.LongScaling is not null;
        Block block = new(_wide, FirstColumn: 0, Scaling: isLong ? scaling : null);
        LocalBlocks blocks = new(block, plan.Spec.Options.ThreadCount);
        return (new(plan, blocks, shortScaling: isLong ? null : scaling, monitor), blocks);
    }
}

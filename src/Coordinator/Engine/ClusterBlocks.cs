using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// One job's view of a held matrix. Disposing frees its vectors on the nodes; after that its sources and its output
/// are not touched.
/// </summary>
/// <remarks>
/// The job's thread runs one round at a time. Meanwhile work threads serve the nodes: <c>_servers</c> counts them,
/// and of what changes they read only <c>_broadcast</c>. The dispatcher adds to <c>_nodes</c> under its lock, and
/// only during a round.
/// </remarks>
internal sealed class ClusterBlocks : IColumnBlocks, IFeed, IDisposable
{
    private readonly Dispatcher _dispatcher;
    private readonly HeldMatrix _matrix;
    private readonly long _id;
    private readonly string _label;
    private readonly JobPlan _plan;
    private readonly IReadOnlyDictionary<Role, DataOrigin> _operands;
    private readonly OutputTarget? _output;
    private readonly HashSet<long> _nodes = [];
    private readonly UseCount _servers = new();
    private JobBinding? _binding;
    private volatile Broadcast? _broadcast;

    public ClusterBlocks(
        Dispatcher dispatcher,
        HeldMatrix matrix,
        string label,
        JobPlan plan,
        IReadOnlyDictionary<Role, DataOrigin> operands,
        OutputTarget? output)
    {
        _dispatcher = dispatcher;
        _matrix = matrix;
        _id = dispatcher.NewId();
        _label = label;
        _plan = plan;
        _operands = operands;
        _output = output;
        dispatcher.AddFeed(_id, this);
    }

    /// <summary>How many nodes have done some of its work.</summary>
    public int Workers => _nodes.Count;

    private Partition Partition => _matrix.Partition;

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation)
    {
        _binding ??= BindJob(cancellation);
        _broadcast = round.Broadcast;
        using Payload operand = Payload.CopyOf(round.Operand);
        RunRound message = new(
            Task: 0,
            _binding,
            RoundHead.Of(round),
            round.Scaling,
            round.Broadcast?.Id,
            Blocks: default);
        RoundOrder order = new(_id, _label, message, operand, _nodes);
        using Request request = new(_dispatcher.NewId(), Partition.Blocks, order);
        using TreeFold fold = new((left, right) => round.Merge(left.Doubles, right.Doubles));
        try
        {
            _dispatcher.Submit(request, _matrix.Id);
            request.Wait(fold.Add, () => progress?.Invoke(request.Fraction), cancellation);
        }
        finally
        {
            _dispatcher.Withdraw(request);
        }

        using Payload sum = fold.Take(new BlockRun(0, Partition.Blocks));
        Payload.Copy(sum.Doubles, total);
    }

    Payload? IFeed.Serve(Delivery request)
    {
        using UseCount.Visit visit = _servers.Enter();
        switch (request.Message)
        {
            case FetchPiece fetch:
                return ReadSlice(fetch);
            case FetchBroadcast fetch:
                return CopyBroadcast(fetch);
            case StoreOutput store:
                WriteSlice(store, request.Payload);
                return null;
            default:
                throw CannotAnswer(request.Message);
        }
    }

    public void Dispose()
    {
        _dispatcher.Forget(_id, _nodes);
        _servers.CloseAsync().Wait();
    }

    private static ClusterException CannotAnswer(IMessage request) => new($"the job cannot answer {request}");

    private static bool IsAsPlanned(MatrixShape shape, OperandPlan operand) =>
        shape.Along(operand.Axis) == operand.Length
        && shape.Across(operand.Axis) == operand.Count
        && shape.Field == operand.Field;

    private Payload ReadSlice(FetchPiece fetch)
    {
        if (_plan.Find(fetch.Role) is not { IsLong: true } operand)
            throw CannotAnswer(fetch);
        if (_operands[fetch.Role] is not DataOrigin.Streamed streamed)
            throw CannotAnswer(fetch);
        return PieceCodec.Encode(streamed.Source, operand.Axis, Partition.Columns(fetch.Piece), asDense: true);
    }

    private Payload CopyBroadcast(FetchBroadcast fetch)
    {
        if (_broadcast is not { } broadcast || broadcast.Id != fetch.Id)
            throw CannotAnswer(fetch);
        return Payload.CopyOf(broadcast.Values);
    }

    private void WriteSlice(StoreOutput store, Payload? slice)
    {
        if (_output is not OutputTarget.Streamed target || _plan.LongOutput is not { } output || slice is null)
            throw CannotAnswer(store);
        (long first, long count) = Partition.Columns(store.Piece);
        target.Write(first, DenseView.ColumnMajor(slice.Doubles, output.Field, output.Count, count));
    }

    private JobBinding BindJob(CancellationToken cancellation)
    {
        int vectorCount = _plan.LongOutput?.Count ?? _plan.LongVectors?.Count ?? 1;
        long sliceBytes = Partition.Columns(0).Count * DoublesPerColumn() * sizeof(double);
        Capacity.CheckVectors(vectorCount, sliceBytes, _dispatcher.WaitForNodes(1, cancellation));

        OperandBinding? vectors = BindOperand(_plan.LongVectors, cancellation);
        OperandBinding? scaling = BindOperand(_plan.LongScaling, cancellation);
        return new(_matrix.Id, vectors, scaling, BindOutput());
    }

    /// <summary>What the long operands and the long output have for each column of A.</summary>
    private long DoublesPerColumn()
    {
        long doubles = 0;
        if (_plan.LongVectors is { } vectors)
            doubles += vectors.Count * (long)vectors.Field;
        if (_plan.LongScaling is { } scaling)
            doubles += scaling.Count;
        if (_plan.LongOutput is { } output)
            doubles += output.Count * (long)output.Field;
        return doubles;
    }

    private OperandBinding? BindOperand(OperandPlan? operand, CancellationToken cancellation)
    {
        if (operand is null)
            return null;
        DataOrigin origin = _operands[operand.Role];
        (MatrixShape shape, long stamp, _) = Origins.Describe(_dispatcher, origin, cancellation);
        if (origin is DataOrigin.Operator || !IsAsPlanned(shape, operand))
        {
            throw new InvalidInputException(
                operand.Role,
                "it is an operator, or has changed since the job was planned");
        }

        return new(operand.Role, operand.Axis, operand.Count, Origins.Address(origin), stamp);
    }

    private OutputBinding? BindOutput()
    {
        if (_plan.LongOutput is not { } output)
            return null;
        string? sharedPath = (_output as OutputTarget.Shared)?.Path;
        return new(output.Count, output.Field, sharedPath);
    }
}

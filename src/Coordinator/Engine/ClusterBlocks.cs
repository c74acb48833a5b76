using Plumb.Blocks;
using Plumb.Data;
using Plumb.Kernels;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>One job's view of a held matrix. Disposing frees its vectors on the nodes; after that its sources and its output are not touched.</summary>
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

    public ClusterBlocks(Dispatcher dispatcher, HeldMatrix matrix, string label, JobPlan plan, IReadOnlyDictionary<Role, DataOrigin> operands, OutputTarget? output)
    {
        (_dispatcher, _matrix, _id, _label, _plan, _operands, _output) = (dispatcher, matrix, dispatcher.NewId(), label, plan, operands, output);
        dispatcher.AddFeed(_id, this);
    }

    /// <summary>How many nodes have done some of its work.</summary>
    public int Workers => _nodes.Count;

    private Partition Partition => _matrix.Partition;

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation)
    {
        _binding ??= Bind(cancellation);
        _broadcast = round.Broadcast;
        using Payload operand = Payload.CopyOf(round.Operand);
        RunRound message = new(0, _binding, RoundHead.Of(round), round.Scaling, round.Broadcast?.Id, default);
        using Request request = new(_dispatcher.NewId(), Partition.Blocks, new(_id, _label, message, operand, _nodes));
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

        using Payload sum = fold.Take(new(0, Partition.Blocks));
        Payload.Copy(sum.Doubles, total);
    }

    Payload? IFeed.Serve(Delivery request)
    {
        using UseCount.Visit visit = _servers.Enter();
        switch (request.Message)
        {
            case FetchPiece fetch when _plan.Find(fetch.Role) is { IsLong: true } operand && _operands[fetch.Role] is DataOrigin.Streamed streamed:
                return PieceCodec.Encode(streamed.Source, operand.Axis, Partition.Columns(fetch.Piece), asDense: true);
            case FetchBroadcast fetch when _broadcast is { } broadcast && broadcast.Id == fetch.Id:
                return Payload.CopyOf(broadcast.Values);
            case StoreOutput store when (_output, _plan.LongOutput, request.Payload) is (OutputTarget.Streamed target, { } output, { } slice):
                (long first, long count) = Partition.Columns(store.Piece);
                target.Write(first, DenseView.ColumnMajor(slice.Doubles, output.Field, output.Count, count));
                return null;
            default:
                throw new ClusterException($"the job cannot answer {request.Message}");
        }
    }

    public void Dispose()
    {
        _dispatcher.Forget(_id, _nodes);
        _servers.CloseAsync().Wait();
    }

    private JobBinding Bind(CancellationToken cancellation)
    {
        (OperandPlan? vectors, OperandPlan? scaling, OutputPlan? output) = (_plan.LongVectors, _plan.LongScaling, _plan.LongOutput);
        long doublesPerColumn = (vectors?.Count * (long?)vectors?.Field ?? 0) + (scaling?.Count ?? 0) + (output?.Count * (long?)output?.Field ?? 0);
        Capacity.CheckVectors(output?.Count ?? vectors?.Count ?? 1, Partition.Columns(0).Count * doublesPerColumn * sizeof(double), _dispatcher.WaitForNodes(1, cancellation));
        return new(_matrix.Id, Bind(vectors, cancellation), Bind(scaling, cancellation), output is null ? null : new(output.Count, output.Field, (_output as OutputTarget.Shared)?.Path));
    }

    private OperandBinding? Bind(OperandPlan? operand, CancellationToken cancellation)
    {
        if (operand is null)
            return null;
        DataOrigin origin = _operands[operand.Role];
        (MatrixShape shape, long stamp) = Origins.Describe(_dispatcher, origin, cancellation);
        return origin is not DataOrigin.Operator && (shape.Along(operand.Axis), shape.Across(operand.Axis), shape.Field) == (operand.Length, operand.Count, operand.Field)
            ? new(operand.Role, operand.Axis, operand.Count, Origins.Address(origin), stamp)
            : throw new InvalidInputException(operand.Role, "it is an operator, or has changed since the job was planned");
    }
}

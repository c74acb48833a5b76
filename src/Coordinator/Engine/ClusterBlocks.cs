using Plumb.Blocks;
using Plumb.Coordinator.Scheduling;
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
/// and of what changes they read only <c>_broadcast</c>, which lasts until they have left it. The dispatcher adds to
/// <c>_nodes</c> under its lock, and only during a round.
/// </remarks>
internal sealed class ClusterBlocks : IColumnBlocks, IFeed, IDisposable
{
    // A round with less than this is neither shared among the nodes, nor worth a look at their memory.
    private const long SmallRoundDoubles = 1024;

    private readonly Dispatcher _dispatcher;
    private readonly HeldMatrix _matrix;
    private readonly long _id;
    private readonly string _label;
    private readonly JobPlan _plan;
    private readonly IReadOnlyDictionary<Role, DataOrigin> _operands;
    private readonly OutputTarget? _output;
    private readonly JobSlices _slices;
    private readonly HashSet<long> _nodes = [];
    private readonly UseCount _servers = new();
    private JobBinding? _binding;
    private volatile LentBroadcast? _broadcast;
    private Capacity.Need? _greatestExcess;

    // It stays set if the round fails or is cancelled, since nodes may then still be at work.
    private bool _isInRound;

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
        _slices = new(matrix.Partition, plan, operands, output);
        dispatcher.AddFeed(_id, this);
    }

    /// <summary>How many nodes have done some of its work.</summary>
    public int Workers => _nodes.Count;

    /// <summary>What the user should know of the nodes' memory.</summary>
    public IEnumerable<string> Warnings => _greatestExcess is { } need ? [need.Warning] : [];

    private Partition Partition => _matrix.Partition;

    public void Run(Round round, LongArray<double> total, Action<double>? progress, CancellationToken cancellation)
    {
        _binding ??= BindJob(cancellation);
        long id = _dispatcher.NewId();
        using Payload operand = Payload.CopyOf(round.Operand);
        RoundOrder order = Order(id, round, _binding, operand);
        using Request request = new(id, Partition.Blocks, order);
        using TreeFold fold = new((left, right) => round.Merge(left.Doubles, right.Doubles));
        _broadcast = round.Broadcast is null ? null : new(id, round.Broadcast.Values.Cast<byte>(), new());
        try
        {
            _isInRound = true;
            _dispatcher.Submit(request, _matrix.Id);
            request.Wait(Accept, () => progress?.Invoke(request.Fraction), cancellation);
            _isInRound = false;
        }
        finally
        {
            _dispatcher.Withdraw(request);
            _broadcast?.Readers.CloseAsync().Wait(CancellationToken.None);
            _broadcast = null;
        }
        _slices.WritePosted();
        cancellation.ThrowIfCancellationRequested();
        if (order.Ranges.Length > 0)
            return;
        using Payload sum = fold.Take(new BlockRun(0, Partition.Blocks));
        Payload.Copy(sum.Doubles, total);

        void Accept(Arrival arrival)
        {
            if (arrival.Acceptance is Command.Accept partial)
            {
                fold.Add(partial.Blocks, arrival.Sums);
                return;
            }
            using (arrival.Sums)
                order.Ranges[((Command.AcceptRange)arrival.Acceptance).Range].CopyTo(total, arrival.Sums);
        }
    }

    Payload? IFeed.Serve(Delivery request)
    {
        using UseCount.Visit visit = _servers.Enter();
        switch (request.Message)
        {
            case FetchPiece fetch:
                return _slices.Read(fetch);
            case FetchBroadcast fetch:
                return CopyBroadcast(fetch);
            default:
                _slices.Write(request);
                return null;
        }
    }

    void IFeed.Post(Delivery notice) => _slices.Post(notice);

    public void Dispose()
    {
        _dispatcher.EndJob(_id, _nodes, canWait: _slices.IsSmall && !_isInRound);
        _servers.CloseAsync().Wait();
        _slices.Dispose();
    }

    private static bool IsAsPlanned(MatrixShape shape, OperandPlan operand) =>
        shape.Along(operand.Axis) == operand.Length
        && shape.Across(operand.Axis) == operand.Count
        && shape.Field == operand.Field;

    /// <summary>Plans how the nodes share a large round, and refuses one for which they have no room.</summary>
    private RoundOrder Order(long request, Round round, JobBinding binding, Payload operand)
    {
        long broadcastBytes = (round.Broadcast?.Values.Length ?? 0) * sizeof(double);
        SumRange[] ranges = [];
        BulkAddress[] relays = [];
        if (round.PartialLength > SmallRoundDoubles || round.Broadcast is not null)
        {
            ILookup<NodeSession, BlockRun> tasks = _dispatcher.Tasks(_matrix.Id);
            Capacity.Need? need = Capacity.CheckRound(round, broadcastBytes, binding.ColumnBytes(), Partition, tasks);
            if (need?.Excess > (_greatestExcess?.Excess ?? 0))
                _greatestExcess = need;
            ranges = SumRange.Cut(round, Math.Max(1, tasks.Count));
            relays = [.. tasks.Select(node => node.Key).Where(node => node.IsLinked).Select(node => node.BulkAddress)];
            relays = relays[..Sharing.Relays(broadcastBytes, relays.Length)];
        }
        RunRound message = new(
            Task: 0,
            binding,
            RoundHead.Of(round),
            round.Scaling,
            round.Broadcast is null ? null : new(broadcastBytes, relays),
            Blocks: default,
            request,
            HoldsPartial: ranges.Length > 0);
        return new(_id, _label, message, operand, _nodes, ranges, _slices);
    }

    private Payload CopyBroadcast(FetchBroadcast fetch)
    {
        if (_broadcast is not { } broadcast || broadcast.Request != fetch.Request)
            throw new OperationCanceledException();
        using UseCount.Visit visit = broadcast.Readers.Enter();
        return Payload.CopyOf(broadcast.Bytes.Slice(fetch.Start, fetch.Bytes));
    }

    private JobBinding BindJob(CancellationToken cancellation)
    {
        OperandBinding? vectors = BindOperand(_plan.LongVectors, cancellation);
        OperandBinding? scaling = BindOperand(_plan.LongScaling, cancellation);
        _slices.Prepare();
        return new(_matrix.Id, vectors, scaling, BindOutput(), _slices.IsSmall);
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

        return new(operand.Role, operand.Axis, operand.Count, Origins.Address(origin), stamp, operand.Field);
    }

    private OutputBinding? BindOutput()
    {
        if (_plan.LongOutput is not { } output)
            return null;
        string? sharedPath = (_output as OutputTarget.Shared)?.Path;
        return new(output.Count, output.Field, sharedPath);
    }

    private sealed record LentBroadcast(long Request, LongArray<byte> Bytes, UseCount Readers);
}

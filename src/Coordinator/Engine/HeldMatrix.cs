using Plumb.Api;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>A matrix on the nodes. Any number of jobs may use it at once. Disposing drops it, and fails those that still do.</summary>
internal sealed class HeldMatrix : IFeed, IDisposable
{
    private readonly Dispatcher _dispatcher;
    private readonly DataOrigin _origin;
    private readonly UseCount _readers = new();

    public HeldMatrix(Dispatcher dispatcher, string label, DataOrigin origin, Partition partition)
    {
        if (origin is DataOrigin.Streamed streamed && streamed.Source.Shape != partition.Shape)
            throw new ClusterException($"the source of {label} is no longer the matrix that was loaded; load it again");
        (_dispatcher, _origin, Partition, Id) = (dispatcher, origin, partition, dispatcher.NewId());
        dispatcher.AddFeed(Id, this);
        dispatcher.AddMatrix(Id, label, partition, Origins.Address(origin));
    }

    public long Id { get; }

    /// <summary>It has the matrix's shape, and is what <see cref="ClusterEngine.Restore"/> needs.</summary>
    public Partition Partition { get; }

    /// <summary>Returns once every block is on a node. Rounds wait for their blocks by themselves; this tells loading apart from them.</summary>
    public void WaitUntilLoaded(Action<double>? progress, CancellationToken cancellation)
    {
        using Request request = new(_dispatcher.NewId(), Partition.Blocks, null);
        try
        {
            _dispatcher.Submit(request, Id);
            request.Wait(null, () => progress?.Invoke((double)Placement().Sum(share => share.Blocks) / Partition.Blocks), cancellation);
        }
        finally
        {
            _dispatcher.Withdraw(request);
        }
    }

    /// <summary>The blocks for one <see cref="Job"/>.</summary>
    /// <param name="label">The job's name in the timeline.</param>
    /// <param name="operands">Needs the plan's long operands, and ignores the rest.</param>
    /// <param name="output">Needed if the plan has a long output.</param>
    public ClusterBlocks Bind(string label, JobPlan plan, IReadOnlyDictionary<Role, DataOrigin> operands, OutputTarget? output)
    {
        if (plan.LongAxis != Partition.LongAxis || plan.N != Partition.N() || plan.M != Partition.M())
            throw new InvalidInputException(Role.Matrix, "the job needs the matrix cut along its other side, or it is not the matrix that is held");
        if (plan.LongOutput is not null)
            ArgumentNullException.ThrowIfNull(output);
        return new(_dispatcher, this, label, plan, operands, output);
    }

    public IReadOnlyList<MatrixShare> Placement() => _dispatcher.Placement(Id);

    Payload IFeed.Serve(Delivery request)
    {
        using UseCount.Visit visit = _readers.Enter();
        return (request.Message, _origin) is (FetchPiece fetch, DataOrigin.Streamed streamed)
            ? PieceCodec.Encode(streamed.Source, Partition.LongAxis, Partition.Columns(fetch.Piece))
            : throw new ClusterException($"a matrix cannot answer {request.Message}");
    }

    /// <summary>Once it returns, the source is read no more.</summary>
    public void Dispose()
    {
        _dispatcher.Forget(Id);
        _readers.CloseAsync().Wait();
    }
}

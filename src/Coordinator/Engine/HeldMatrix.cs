using Plumb.Api;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// A matrix on the nodes. Any number of jobs may use it at once. Disposing drops it, and fails those that still do.
/// </summary>
/// <remarks>
/// It needs no lock, since its fields never change. <c>_readers</c> counts the work threads that read its source.
/// </remarks>
internal sealed class HeldMatrix : IFeed, IDisposable
{
    private readonly Dispatcher _dispatcher;
    private readonly DataOrigin _origin;
    private readonly UseCount _readers = new();

    public HeldMatrix(Dispatcher dispatcher, string label, DataOrigin origin, Partition partition, Guid? key)
    {
        if (origin is DataOrigin.Streamed streamed && streamed.Source.Shape != partition.Shape)
            throw new ClusterException($"the source of {label} is no longer the matrix that was loaded; load it again");
        _dispatcher = dispatcher;
        _origin = origin;
        Partition = partition;
        Id = dispatcher.NewId();

        // The feed comes first, since nodes ask for pieces as soon as the matrix is added.
        dispatcher.AddFeed(Id, this);
        dispatcher.AddMatrix(Id, new(label, partition, Origins.Address(origin), partition.IsOperator ? null : key));
    }

    public long Id { get; }

    /// <summary>It has the matrix's shape, and is what <see cref="ClusterEngine.Restore"/> needs.</summary>
    public Partition Partition { get; }

    /// <summary>
    /// Returns once every block is on a node. Rounds wait for their blocks by themselves; this tells loading apart
    /// from them.
    /// </summary>
    public void WaitUntilLoaded(Action<double>? progress, CancellationToken cancellation)
    {
        using Request request = new(_dispatcher.NewId(), Partition.Blocks, order: null);
        try
        {
            _dispatcher.Submit(request, Id);
            request.Wait(accept: null, () => progress?.Invoke(LoadedFraction()), cancellation);
        }
        finally
        {
            _dispatcher.Withdraw(request);
        }
    }

    /// <summary>Refuses a job for which the nodes have no room, with the sizes.</summary>
    public void CheckRoom(JobPlan plan, bool hasFactor) =>
        Capacity.CheckJob(plan, hasFactor, Partition, _dispatcher.Tasks(Id));

    /// <summary>The blocks for one <see cref="Job"/>.</summary>
    /// <param name="label">The job's name in the timeline.</param>
    /// <param name="operands">Needs the plan's long operands, and ignores the rest.</param>
    /// <param name="output">Needed if the plan has a long output.</param>
    public ClusterBlocks Bind(
        string label,
        JobPlan plan,
        IReadOnlyDictionary<Role, DataOrigin> operands,
        OutputTarget? output)
    {
        if (plan.LongAxis != Partition.LongAxis || plan.N != Partition.N() || plan.M != Partition.M())
        {
            throw new InvalidInputException(
                Role.Matrix,
                "the job needs the matrix cut along its other side, or it is not the matrix that is held");
        }

        if (plan.LongOutput is not null)
            ArgumentNullException.ThrowIfNull(output);
        return new(_dispatcher, this, label, plan, operands, output);
    }

    public IReadOnlyList<MatrixShare> Placement() => _dispatcher.Placement(Id);

    Payload IFeed.Serve(Delivery request)
    {
        using UseCount.Visit visit = _readers.Enter();
        if (request.Message is not FetchPiece fetch || _origin is not DataOrigin.Streamed streamed)
            throw new ClusterException($"a matrix cannot answer {request.Message}");
        return PieceCodec.Encode(streamed.Source, Partition.LongAxis, Partition.Columns(fetch.Piece));
    }

    /// <summary>Once it returns, the source is read no more.</summary>
    public void Dispose()
    {
        _dispatcher.DropMatrix(Id);
        _readers.CloseAsync().Wait();
    }

    private double LoadedFraction() => (double)Placement().Sum(share => share.Blocks) / Partition.Blocks;
}

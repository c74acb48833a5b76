using System.Collections.Concurrent;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>This node's blocks of one matrix.</summary>
/// <remarks>Work threads load and use it, while the node's actor evicts. Each piece guards itself.</remarks>
/// <param name="first">The first order to load it. All say the same of the matrix.</param>
internal sealed class NodeMatrix(long id, LoadBlock first, Peer coordinator, NodeResources resources) : Scope
{
    private readonly ConcurrentDictionary<int, IPiece> _pieces = new();

    public Partition Partition => first.Partition;

    /// <summary>Takes the whole block, or none of it.</summary>
    public void Load(int block)
    {
        try
        {
            foreach (int piece in Partition.Pieces(block))
            {
                Ended.ThrowIfCancellationRequested();
                IPiece created = _pieces.GetOrAdd(piece, Create);
                if (created is CopiedPiece copy)
                {
                    using IDisposable room = resources.Store.ReserveWork(Partition.PieceBytes());
                    copy.Load(room);
                }
                else
                {
                    created.Use(_ => { });
                }
            }
        }
        catch when (!Ended.IsCancellationRequested && !coordinator.IsClosed)
        {
            Evict(block);
            throw;
        }
    }

    /// <summary>Returns at once: disposing a piece may wait for the disk, or for the work that uses it.</summary>
    public void Evict(int block)
    {
        foreach (int piece in Partition.Pieces(block))
        {
            if (_pieces.TryRemove(piece, out IPiece? kept))
                WorkThreads.Start(kept.Dispose);
        }
    }

    public bool IsResident(BlockRun blocks) => blocks.Blocks()
        .SelectMany(Partition.Pieces)
        .All(piece => _pieces.GetValueOrDefault(piece)?.IsResident == true);

    /// <summary>Lends the columns of a piece for the length of the call.</summary>
    public void Use(int piece, Action<MatrixData> work)
    {
        // A piece is evicted only once the coordinator has given this round up.
        IPiece found = _pieces.GetValueOrDefault(piece) ?? throw new OperationCanceledException();
        found.Use(work);
    }

    protected override void Free(bool isForGood)
    {
        foreach (IPiece piece in _pieces.Values)
        {
            if (isForGood)
                piece.Dispose();
            else
                piece.Suspend();
        }
        DeadMemory.Note(_pieces.Count * Partition.PieceBytes());
    }

    private IPiece Create(int piece)
    {
        if (Partition.IsOperator)
        {
            SourceAddress address = first.Source ?? throw new ClusterException("an operator came without its address");
            return new OperatorPiece(resources.Sources.Open(address, Partition.Stamp, Ended), Partition, piece);
        }
        int block = piece / Partition.PiecesPerBlock;
        KeptPiece? kept = first.Key is { } key ? resources.Kept?.Claim(key, block, piece) : null;
        if (kept?.Found is null && TryMap(piece) is { } mapped)
            return mapped;
        return new CopiedPiece(new(resources.Store, isMatrix: true, kept), () => Fetch(piece));
    }

    private MappedPiece? TryMap(int piece)
    {
        if (first.Source is not { } source)
            return null;
        SourceCache.Lease lease = OpenShared(source);
        (long start, long count) = Partition.Columns(piece);
        if ((lease.Source as IMappableSource)?.FindMappable(Partition.LongAxis, start, count) is { } file)
            return new(lease, file, Partition, piece, resources.Store);
        lease.Dispose();
        return null;
    }

    private Payload Fetch(int piece)
    {
        if (first.Source is { } source)
        {
            using SourceCache.Lease lease = OpenShared(source);
            return lease.Read(Partition.LongAxis, Partition.Columns(piece), asDense: false);
        }
        using PendingReply reply = coordinator.Ask(id, new FetchPiece(Role.Matrix, piece));
        Payload payload = reply.WaitForPayload(Ended);
        PieceCodec.Check(payload, Partition.M(), Partition.Columns(piece).Count);
        return payload;
    }

    private SourceCache.Lease OpenShared(SourceAddress source)
    {
        SourceCache.Lease lease = resources.Sources.Open(source, Partition.Stamp, Ended);
        if (lease.Source.Shape == Partition.Shape)
            return lease;

        // Another version of Plumb may have read the same file otherwise, and stored that partition.
        lease.Dispose();
        throw new InvalidInputException($"{source.Name} is not the matrix that was loaded; load it again");
    }
}

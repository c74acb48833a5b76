using System.Collections.Concurrent;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>This node's blocks of one matrix, and the preconditioners lately used with it.</summary>
/// <remarks>
/// Work threads load and use it, while the node's actor evicts. Each piece guards itself, and the lock on
/// <c>_broadcasts</c> guards that list.
/// </remarks>
/// <param name="source">Null if the coordinator sends the pieces.</param>
internal sealed class NodeMatrix(
    long id,
    Partition partition,
    SourceAddress? source,
    Peer coordinator,
    NodeResources resources) : Scope
{
    // The held factor's, and that of a job with a scale or a seed of its own.
    private const int KeptBroadcasts = 2;

    // Each is a StoredPiece or an OperatorPiece.
    private readonly ConcurrentDictionary<int, IDisposable> _pieces = new();

    // The most recently used is last.
    private readonly List<Broadcast> _broadcasts = [];

    public Partition Partition => partition;

    /// <summary>Takes the whole block, or none of it.</summary>
    public void Load(int block)
    {
        try
        {
            foreach (int piece in partition.Pieces(block))
            {
                Ended.ThrowIfCancellationRequested();
                IDisposable kept = _pieces.GetOrAdd(piece, Create);

                // Opening a piece for the first time is what stores it.
                if (kept is StoredPiece stored)
                    stored.Open(() => Fetch(piece)).Dispose();
            }
        }
        catch
        {
            Evict(block);
            throw;
        }
    }

    /// <summary>Returns at once: disposing a piece may wait for the disk, or for the work that uses it.</summary>
    public void Evict(int block)
    {
        foreach (int piece in partition.Pieces(block))
        {
            if (_pieces.TryRemove(piece, out IDisposable? kept))
                WorkThreads.Start(kept.Dispose);
        }
    }

    /// <summary>Lends the columns of a piece for the length of the call.</summary>
    public void Use(int piece, Action<MatrixData> work)
    {
        switch (_pieces.GetValueOrDefault(piece))
        {
            case StoredPiece stored:
                using (Payload payload = stored.Open(() => Fetch(piece)))
                    work(PieceCodec.Decode(payload));
                break;
            case OperatorPiece made:
                made.Use(work);
                break;
            default:
                // Evicted, which happens only once the coordinator has given this round up.
                throw new OperationCanceledException();
        }
    }

    /// <summary>The fetch runs outside the lock, so two jobs may both make it.</summary>
    public Broadcast GetBroadcast(Guid broadcastId, Func<Broadcast> fetch)
    {
        Broadcast? broadcast;
        lock (_broadcasts)
            broadcast = _broadcasts.Find(kept => kept.Id == broadcastId);
        broadcast ??= fetch();
        lock (_broadcasts)
        {
            _broadcasts.RemoveAll(kept => kept.Id == broadcastId);
            _broadcasts.Add(broadcast);
            if (_broadcasts.Count > KeptBroadcasts)
                _broadcasts.RemoveAt(0);
        }

        return broadcast;
    }

    protected override void Free()
    {
        foreach (IDisposable piece in _pieces.Values)
            piece.Dispose();
    }

    private IDisposable Create(int piece)
    {
        if (!partition.IsOperator)
            return new StoredPiece(resources.Store, isMatrix: true);
        if (source is null)
            throw new ClusterException("an operator came without its address");
        SourceCache.Lease lease = resources.Sources.Open(source, partition.Stamp, Ended);
        return new OperatorPiece(lease, partition, piece);
    }

    private Payload Fetch(int piece)
    {
        if (source is not null)
        {
            using SourceCache.Lease lease = resources.Sources.Open(source, partition.Stamp, Ended);

            // Another version of Plumb may have read the same file otherwise, and stored that partition.
            if (lease.Source.Shape != partition.Shape)
                throw new InvalidInputException($"{source.Name} is not the matrix that was loaded; load it again");
            return lease.Read(partition.LongAxis, partition.Columns(piece), asDense: false);
        }

        using PendingReply reply = coordinator.Ask(id, new FetchPiece(Role.Matrix, piece));
        Payload payload = reply.WaitForPayload(Ended);
        PieceCodec.Check(payload, partition.M(), partition.Columns(piece).Count);
        return payload;
    }
}

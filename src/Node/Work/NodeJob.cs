using System.Collections.Concurrent;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Node.Settings;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>
/// One job on this node: its slices of the long operands, fetched when first needed, and the way out for its output.
/// </summary>
/// <remarks>
/// It has no lock. A job has one task at a time on a node, whose threads share the two concurrent tables.
/// </remarks>
internal sealed class NodeJob(long id, JobBinding binding, Peer coordinator, NodeResources resources) : Scope
{
    private readonly ConcurrentDictionary<(Role Role, int Piece), StoredPiece> _slices = new();
    private readonly ConcurrentDictionary<(Role Role, int Piece), PendingReply> _prefetched = new();

    public JobBinding Binding => binding;

    public NodeOptions Options => resources.Options;

    /// <summary>Whether its rounds wait for no slice, neither from the coordinator nor from a shared file.</summary>
    public bool HasSlicesAtHand =>
        binding is { IsSmall: true, Vectors: null or { Source: null }, Scaling: null or { Source: null } }
        && binding.Output?.Path is null;

    protected override bool IsQuickToFree => binding.IsSmall;

    public IDisposable ReserveWork(long bytes) => resources.Store.ReserveWork(bytes);

    public void Report(long task, double fraction) => coordinator.Tell(id, new TaskProgress(task, fraction));

    /// <summary>Takes over a slice that came unasked.</summary>
    public void Put(PutSlice put, Delivery delivery) => _prefetched[(put.Role, put.Piece)] = PendingReply.Of(delivery);

    /// <summary>Asks for a slice ahead of its use, unless it is here or on its way.</summary>
    public void Prefetch(OperandBinding? operand, int piece)
    {
        if (operand is { Source: null } && Slice(operand, piece).IsEmpty)
            _prefetched.GetOrAdd((operand.Role, piece), key => AskForSlice(key.Role, key.Piece));
    }

    /// <summary>The piece's slice, for the caller to dispose; null if the job has no such operand.</summary>
    public Payload? Open(OperandBinding? operand, int piece, Partition partition) =>
        operand is null ? null : Slice(operand, piece).Open(() => Fetch(operand, piece, partition.Columns(piece)));

    /// <summary>Returns what to wait for, if the slice is still on its way.</summary>
    public PendingReply? Store(int piece, long firstColumn, Payload slice, DenseView view)
    {
        if (binding.Output?.Path is { } path)
            NpySlices.Write(resources.Sources.Root.Resolve(path), firstColumn, view);
        else if (!binding.IsSmall)
            return coordinator.Ask(id, new StoreOutput(piece), slice.Share());
        else
            coordinator.TellWithNext(id, new StoreOutput(piece), slice.Share());
        return null;
    }

    protected override void Free(bool isForGood)
    {
        foreach (StoredPiece slice in _slices.Values)
            slice.Dispose();
        foreach (PendingReply reply in _prefetched.Values)
            reply.Dispose();
    }

    private StoredPiece Slice(OperandBinding operand, int piece) =>
        _slices.GetOrAdd((operand.Role, piece), static (_, store) => new(store, isMatrix: false), resources.Store);

    private PendingReply AskForSlice(Role role, int piece) => coordinator.Ask(id, new FetchPiece(role, piece));

    private Payload Fetch(OperandBinding operand, int piece, (long First, long Count) columns)
    {
        if (operand.Source is { } source)
        {
            using SourceCache.Lease lease = resources.Sources.Open(source, operand.Stamp, Ended);
            return lease.Read(operand.Axis, columns, asDense: true);
        }

        _prefetched.TryRemove((operand.Role, piece), out PendingReply? prefetched);
        using PendingReply reply = prefetched ?? AskForSlice(operand.Role, piece);
        Payload payload = reply.WaitForPayload(Ended);
        PieceCodec.Check(payload, operand.Count, columns.Count);
        return payload;
    }
}

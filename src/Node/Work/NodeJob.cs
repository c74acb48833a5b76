using System.Collections.Concurrent;
using Plumb.Blocks;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Node.Settings;
using Plumb.Node.Store;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>One job on this node: its slices of the long operands, fetched when first needed, and the way out for its output.</summary>
internal sealed class NodeJob(long id, JobBinding binding, Peer coordinator, NodeResources resources) : Scope
{
    private readonly ConcurrentDictionary<(Role Role, int Piece), StoredPiece> _slices = new();
    private readonly ConcurrentDictionary<(Role Role, int Piece), PendingReply> _ordered = new();
    private Broadcast? _broadcast;

    public JobBinding Binding => binding;

    public NodeOptions Options => resources.Options;

    public void Report(long task, double fraction) => coordinator.Tell(id, new TaskProgress(task, fraction));

    public Broadcast GetBroadcast(Guid broadcastId, NodeMatrix matrix) =>
        _broadcast?.Id == broadcastId ? _broadcast : _broadcast = matrix.GetBroadcast(broadcastId, () => FetchBroadcast(broadcastId));

    /// <summary>Asks for a slice ahead of its use, unless it is here or on its way.</summary>
    public void Order(OperandBinding? operand, int piece)
    {
        if (operand is { Source: null } && Slice(operand, piece).IsEmpty)
            _ordered.GetOrAdd((operand.Role, piece), key => coordinator.Ask(id, new FetchPiece(key.Role, key.Piece)));
    }

    public Payload? Open(OperandBinding? operand, int piece, Partition partition) =>
        operand is null ? null : Slice(operand, piece).Open(() => Fetch(operand, piece, partition.Columns(piece)));

    /// <summary>Returns what to wait for, if the slice is still on its way.</summary>
    public PendingReply? Store(int piece, long firstColumn, Payload slice, DenseView view)
    {
        if (binding.Output?.Path is not { } path)
            return coordinator.Ask(id, new StoreOutput(piece), slice.Share());
        NpySlices.Write(resources.Sources.Root.Resolve(path), firstColumn, view);
        return null;
    }

    protected override void Free()
    {
        foreach (IDisposable held in _slices.Values.Concat<IDisposable>(_ordered.Values))
            held.Dispose();
    }

    private StoredPiece Slice(OperandBinding operand, int piece) => _slices.GetOrAdd((operand.Role, piece), static (_, store) => new(store, isMatrix: false), resources.Store);

    private Payload Fetch(OperandBinding operand, int piece, (long First, long Count) columns)
    {
        if (operand.Source is { } source)
        {
            using SourceCache.Lease lease = resources.Sources.Open(source, operand.Stamp, Ended);
            return lease.Read(operand.Axis, columns, asDense: true);
        }

        using PendingReply reply = _ordered.TryRemove((operand.Role, piece), out PendingReply? ordered) ? ordered : coordinator.Ask(id, new FetchPiece(operand.Role, piece));
        Payload payload = reply.WaitForPayload(Ended);
        PieceCodec.Check(payload, operand.Count, columns.Count);
        return payload;
    }

    /// <summary>It is copied to collected memory, since jobs share it and none knows which is the last.</summary>
    private Broadcast FetchBroadcast(Guid broadcastId)
    {
        using PendingReply reply = coordinator.Ask(id, new FetchBroadcast(broadcastId));
        using Payload payload = reply.WaitForPayload(Ended);
        LongArray<double> values = LongArray.Allocate<double>(payload.Doubles.Length);
        Payload.Copy(payload.Doubles, values);
        return new(broadcastId, values);
    }
}

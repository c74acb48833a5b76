using Plumb.Api;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>What the cluster looks like at one moment.</summary>
internal sealed partial class Dispatcher
{
    public MatrixShare[] Placement(long matrix)
    {
        lock (_gate)
            return _scheduler.Matrices.TryGetValue(matrix, out MatrixState? state) ? [.. Shares(state)] : [];
    }

    /// <summary>The tasks that a round would have on each node, once every block is on one.</summary>
    public ILookup<NodeSession, BlockRun> Tasks(long matrix)
    {
        lock (_gate)
        {
            BlockState[] blocks = _scheduler.Matrices.GetValueOrDefault(matrix)?.Blocks ?? [];
            long?[] plan = [.. blocks.Select(block => block.Holder ?? block.Target)];
            return Scheduling.Placement.Runs(plan).ToLookup(run => _nodes[run.Node], run => run.Blocks);
        }
    }

    public ClusterSnapshot Snapshot()
    {
        lock (_gate)
        {
            ILookup<string, MatrixShare> shares = _scheduler.Matrices.Values
                .SelectMany(Shares)
                .ToLookup(share => share.Address);
            IEnumerable<NodeSnapshot> nodes = _nodes.Values
                .OrderBy(node => node.Address, StringComparer.Ordinal)
                .Select(node => SnapshotOf(node, shares[node.Address]));
            return new([.. nodes], _traffic.Snapshot(_rounds, _nodesLost, _scheduler.BlocksRedone));
        }
    }

    public WorkSpan[] Timeline()
    {
        lock (_gate)
            return _timeline.Spans();
    }

    private NodeSnapshot SnapshotOf(NodeSession node, IEnumerable<MatrixShare> shares) => new(
        node.Address,
        node.Status,
        shares.Sum(share => share.Blocks),
        shares.Sum(share => share.Bytes),
        node.MemoryBytes,
        node.Usage.ResidentBytes,
        node.Usage.DiskBytes,
        node.Threads,
        node.IsLinked,
        node.Usage.PeakBytes,
        node.Usage.PeerBytes,
        shares.Any() ? null : WhyEmpty(node));

    private string? WhyEmpty(NodeSession node)
    {
        IEnumerable<MatrixState> matrices = _scheduler.Matrices.Values;
        if (!matrices.Any() || node.IsLeaving)
            return null;
        if (matrices.Any(matrix => Array.Exists(matrix.Blocks, block => block.Target == node.Id)))
            return "it is loading its first blocks";
        if (matrices.FirstOrDefault(matrix => matrix.Refusals.ContainsKey(node.Id)) is { } refused)
            return $"it could not load {LabelOf(refused)}: {refused.Refusals[node.Id].Cause.Message}";
        if (matrices.FirstOrDefault(matrix => matrix.AwaitsReturn) is { } awaited)
            return $"{LabelOf(awaited)} is waiting for nodes that have it on their disks";
        MatrixState lightest = matrices.MinBy(matrix => matrix.WorkingBytes)!;
        if (node.MemoryBytes < lightest.WorkingBytes)
            return $"{LabelOf(lightest)} needs {ByteSize.Format(lightest.WorkingBytes)} of --memory";
        MatrixState finest = matrices.Where(matrix => matrix.WorkingBytes <= node.MemoryBytes)
            .MaxBy(matrix => matrix.Blocks.Length)!;
        return $"{LabelOf(finest)} has only {finest.Blocks.Length} blocks, "
            + "and its share of them, by --memory, is less than one";
    }

    private string LabelOf(MatrixState matrix) => _matrices[matrix.Id].Label;

    private IEnumerable<MatrixShare> Shares(MatrixState matrix)
    {
        IEnumerable<long> holders = matrix.Blocks.Select(block => block.Holder).OfType<long>();
        foreach ((long node, int blocks) in holders.CountBy(holder => holder))
            yield return new(_nodes[node].Address, blocks, blocks * matrix.BlockBytes);
    }
}

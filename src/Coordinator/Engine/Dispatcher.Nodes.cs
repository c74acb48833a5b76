using System.Diagnostics;
using Plumb.Api;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>The nodes' side: who is there, what they send, and what they hold.</summary>
internal sealed partial class Dispatcher
{
    // A join wakes those who wait for nodes, but a cancellation or the deadline does not.
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private long _nodesLost;

    public NodeSession Join(string address, Hello hello, Action<Frame> transmit)
    {
        NodeSession node = new(address, hello, new Peer(hello.Session, transmit, _traffic.Count));
        lock (_gate)
        {
            _nodes.Add(node.Id, node);
            _scheduler.NodeJoined(node.Id, node.MemoryBytes);
            Execute();
            Monitor.PulseAll(_gate);
        }

        string memory = ByteSize.Format(node.MemoryBytes);
        options.Log(Severity.Information, $"node {address} joined with {memory} and {node.Threads} thread(s)");
        return node;
    }

    public void Lose(NodeSession node, string reason)
    {
        bool isExpected;
        lock (_gate)
        {
            isExpected = _stopped || (node.IsLeaving && node.IsReachable);
            if (!isExpected)
                _nodesLost++;
            _nodes.Remove(node.Id);
            _scheduler.NodeLost(node.Id);
            Execute();
        }

        // After the scheduler has heard, so that it does not take the abandoned tasks for failed ones.
        node.Peer.Close();
        if (isExpected)
            options.Log(Severity.Information, $"node {node.Address} left: {reason}");
        else
            options.Log(Severity.Warning, $"node {node.Address} was lost: {reason}");
    }

    public void Receive(NodeSession node, Frame frame)
    {
        if (node.Peer.Receive(frame) is not { } delivery)
            return;
        if (delivery.IsRequest)
            node.Peer.Answer(delivery, () => Serve(delivery));
        else
            TakeNotice(node, delivery.Message);
    }

    public void TimePassed(TimeSpan elapsed)
    {
        lock (_gate)
        {
            _scheduler.TimePassed(elapsed);
            Execute();
        }
    }

    /// <summary>The nodes that take work, once there are enough of them.</summary>
    public NodeSession[] WaitForNodes(int count, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        lock (_gate)
        {
            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                ThrowIfStopped();
                NodeSession[] nodes = [.. _nodes.Values.Where(node => !node.IsLeaving)];
                if (nodes.Length >= count)
                    return nodes;
                if (Stopwatch.GetElapsedTime(start) > options.WorkerWait)
                    throw TooFewNodes(nodes.Length, count);
                Monitor.Wait(_gate, PollInterval);
            }
        }
    }

    public MatrixShare[] Placement(long matrix)
    {
        lock (_gate)
            return _scheduler.Matrices.TryGetValue(matrix, out MatrixState? state) ? [.. Shares(state)] : [];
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

    private static NodeSnapshot SnapshotOf(NodeSession node, IEnumerable<MatrixShare> shares) => new(
        node.Address,
        node.Status,
        shares.Sum(share => share.Blocks),
        shares.Sum(share => share.Bytes),
        node.MemoryBytes,
        node.Usage.ResidentBytes,
        node.Usage.DiskBytes,
        node.Threads);

    /// <summary>Runs on a work thread, outside the lock.</summary>
    private Delivery Serve(Delivery request)
    {
        // Without a feed, the job has ended or the matrix was dropped.
        if (!_feeds.TryGetValue(request.Channel, out IFeed? feed))
            throw new OperationCanceledException();
        return new(new Done(), feed.Serve(request));
    }

    private void TakeNotice(NodeSession node, IMessage notice)
    {
        lock (_gate)
        {
            switch (notice)
            {
                case TaskProgress progress when _runs.TryGetValue(progress.Task, out var run):
                    run.Request.Report(run.Blocks, progress.Fraction);
                    break;
                case NodeUsage usage:
                    node.Usage = usage;
                    break;
                case Drain:
                    node.IsLeaving = true;
                    _scheduler.NodeDraining(node.Id);
                    Execute();
                    break;
            }
        }
    }

    private ClusterException TooFewNodes(int joined, int wanted) => joined == 0
        ? Scheduler.NoNode(options.WorkerWait)
        : new ClusterException($"only {joined} of {wanted} worker nodes joined");

    private IEnumerable<MatrixShare> Shares(MatrixState matrix)
    {
        IEnumerable<long> holders = matrix.Blocks.Select(block => block.Holder).OfType<long>();
        foreach ((long node, int blocks) in holders.CountBy(holder => holder))
            yield return new(_nodes[node].Address, blocks, blocks * matrix.BlockBytes);
    }
}

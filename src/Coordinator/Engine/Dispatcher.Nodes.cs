using System.Diagnostics;
using Plumb.Api;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>The nodes' side: who is there, what they send, and what they hold.</summary>
internal sealed partial class Dispatcher
{
    private long _nodesLost;

    public NodeSession Join(string address, Hello hello, Action<Frame> transmit)
    {
        NodeSession node = new(address, hello, new(hello.Session, transmit, _traffic.Count));
        lock (_gate)
        {
            _nodes.Add(node.Id, node);
            _scheduler.NodeJoined(node.Id, node.MemoryBytes);
            Execute();
            Monitor.PulseAll(_gate);
        }

        options.Log(Severity.Information, $"node {address} joined with {ByteSize.Format(node.MemoryBytes)} and {node.Threads} thread(s)");
        return node;
    }

    public void Lose(NodeSession node, string reason)
    {
        bool expected;
        lock (_gate)
        {
            expected = _stopped || (node.IsLeaving && node.IsReachable);
            _nodesLost += expected ? 0 : 1;
            _nodes.Remove(node.Id);
            _scheduler.NodeLost(node.Id);
            Execute();
        }

        // Only now, so that the scheduler does not take its abandoned tasks for failed ones.
        node.Peer.Close();
        options.Log(expected ? Severity.Information : Severity.Warning, $"node {node.Address} {(expected ? "left" : "was lost")}: {reason}");
    }

    public void Receive(NodeSession node, Frame frame)
    {
        if (node.Peer.Receive(frame) is not { } delivery)
            return;
        if (delivery.Call != 0)
        {
            node.Peer.Answer(delivery, () => new(new Done(), (_feeds.GetValueOrDefault(delivery.Channel) ?? throw new OperationCanceledException()).Serve(delivery)));
            return;
        }

        lock (_gate)
        {
            switch (delivery.Message)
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
                    throw nodes.Length == 0 ? Scheduler.NoNode(options.WorkerWait) : new ClusterException($"only {nodes.Length} of {count} worker nodes joined");
                Monitor.Wait(_gate, TimeSpan.FromMilliseconds(100));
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
            ILookup<string, MatrixShare> shares = _scheduler.Matrices.Values.SelectMany(Shares).ToLookup(share => share.Address);
            IEnumerable<NodeSnapshot> nodes = _nodes.Values.OrderBy(node => node.Address, StringComparer.Ordinal).Select(node => new NodeSnapshot(
                node.Address,
                node.Status,
                shares[node.Address].Sum(share => share.Blocks),
                shares[node.Address].Sum(share => share.Bytes),
                node.MemoryBytes,
                node.Usage.ResidentBytes,
                node.Usage.DiskBytes,
                node.Threads));
            return new([.. nodes], _traffic.Snapshot(_rounds, _nodesLost, _scheduler.BlocksRedone));
        }
    }

    public WorkSpan[] Timeline()
    {
        lock (_gate)
            return _timeline.Spans();
    }

    private IEnumerable<MatrixShare> Shares(MatrixState matrix) => matrix.Blocks.Select(block => block.Holder).OfType<long>().CountBy(node => node)
        .Select(held => new MatrixShare(_nodes[held.Key].Address, held.Value, held.Value * matrix.BlockBytes));
}

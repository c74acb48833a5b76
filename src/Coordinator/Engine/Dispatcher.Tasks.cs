using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>The scheduler's commands as messages, and the replies as its events.</summary>
internal sealed partial class Dispatcher
{
    // By task, for the nodes' reports of progress.
    private readonly Dictionary<long, (Request Request, BlockRun Blocks)> _runs = [];

    /// <summary>Carries out the scheduler's commands. The caller holds the lock.</summary>
    /// <param name="sums">What came with the reply that caused these commands.</param>
    private void Execute(Payload? sums = null)
    {
        while (_scheduler.Commands.TryDequeue(out Command? command))
        {
            switch (command)
            {
                case Command.Load load:
                    StartLoad(load);
                    break;
                case Command.Run run:
                    StartRun(run);
                    break;
                case Command.Merge merge:
                    StartMerge(merge);
                    break;
                case Command.Evict evict:
                    _nodes[evict.Node].Control.Tell(evict.Matrix, new EvictBlock(evict.Block));
                    break;
                case Command.Discard discard:
                    _nodes[discard.Node].Control.Tell(Peer.NodeChannel, new Discard(discard.Key, discard.Blocks));
                    break;
                case Command.Accept or Command.AcceptRange:
                    Accept(command, sums!.Share());
                    break;
                case Command.Complete complete:
                    _requests[complete.Request].End(failure: null);
                    break;
                case Command.Fail fail:
                    _requests[fail.Request].End(fail.Cause);
                    break;
                case Command.Release release:
                    _nodes[release.Node].Control.Tell(Peer.NodeChannel, new Released());
                    break;
            }
        }
    }

    private void Accept(Command command, Payload sums)
    {
        long request = command is Command.Accept accept ? accept.Request : ((Command.AcceptRange)command).Request;
        _requests[request].Add(new(command, sums));
    }

    private void StartLoad(Command.Load load)
    {
        MatrixEntry matrix = _matrices[load.Matrix];
        LoadBlock message = new(matrix.Partition, matrix.Source, load.Block, matrix.Key);
        NodeSession node = _nodes[load.Node];
        _timeline.Start(load.Task, node.Address, matrix.Label, "load");
        node.Control.Call(load.Matrix, message, payload: null, reply => Finish(load.Task, node, reply));
    }

    private void StartRun(Command.Run run)
    {
        Request request = _requests[run.Request];
        RoundOrder order = request.Order!;
        order.Nodes.Add(run.Node);
        _runs[run.Task] = (request, run.Blocks);
        RunRound message = order.Message with { Task = run.Task, Blocks = run.Blocks };
        if (message.Broadcast is { } broadcast)
        {
            BulkAddress?[] relays = [.. broadcast.Relays.Select(relay => IsUp(relay!.Session) ? relay : null)];
            message = message with { Broadcast = broadcast with { Relays = relays } };
        }
        NodeSession node = _nodes[run.Node];
        _timeline.Start(run.Task, node.Address, order.Label, message.Round.Name());
        node.Data.Call(order.Job, message, order.Operand.Share(), reply => Finish(run.Task, node, reply));
    }

    private bool IsUp(long node) => _nodes.ContainsKey(node);

    private void StartMerge(Command.Merge merge)
    {
        RoundOrder order = _requests[merge.Request].Order!;
        HeldRun[] runs = [.. merge.Held.Select(run => new HeldRun(run.Blocks, _nodes[run.Node].BulkAddress))];

        // Each starts with its own partial, so that they do not all ask the same node first.
        int first = Math.Max(0, Array.FindIndex(merge.Held, run => run.Node == merge.Node));
        MergeRange message = new(merge.Request, order.Ranges[merge.Range], [.. runs[first..], .. runs[..first]]);
        if (merge.Node is { } merger)
        {
            NodeSession node = _nodes[merger];
            node.Data.Call(order.Job, message, payload: null, reply => FinishMerge(merge.Task, node, reply));
            return;
        }
        var holders = merge.Held.Select(run => run.Node).Distinct().ToDictionary(id => id, id => _nodes[id].Data);
        WorkThreads.Start(() => Finish(merge.Task, node: null, Peer.ReplyOf(() =>
        {
            Payload sums = RangeMerge.Run(
                message,
                (holder, fetch) => holders[holder.Session].Ask(order.Job, fetch),
                CancellationToken.None);
            return new(new Done(), sums);
        })));
    }

    private void FinishMerge(long task, NodeSession node, Delivery reply)
    {
        if (reply.Message is Fault { Kind: FaultKind.NoBulkPath } fault && !node.HasFailedToMerge)
        {
            node.HasFailedToMerge = true;
            options.Log(Severity.Warning, $"node {node.Address}: {fault.Message}; the coordinator merges in its place");
        }
        Finish(task, node, reply);
    }

    private void Finish(long task, NodeSession? node, Delivery reply)
    {
        using Delivery owned = reply;
        lock (_gate)
        {
            _timeline.End(task);
            var fault = reply.Message as Fault;

            // After a fault, whatever progress the node reported is lost.
            if (_runs.Remove(task, out var run))
                run.Request.Report(run.Blocks, fault is null ? 1 : 0);
            if (fault is null)
                _scheduler.TaskDone(task);
            else
                _scheduler.TaskFailed(task, fault.ToException(node is null ? "merging" : $"node {node.Address}"));
            Execute(reply.Payload);
        }
    }
}

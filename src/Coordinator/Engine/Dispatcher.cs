using System.Collections.Concurrent;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// Joins the scheduler to the world: under one lock, it turns calls from jobs and messages from nodes into events,
/// and the scheduler's commands into messages. Nothing slow happens under that lock.
/// </summary>
/// <remarks>
/// Any thread may call it. <c>_gate</c> guards every field but <c>_feeds</c>, <c>_traffic</c> and <c>_lastId</c>,
/// which are safe by themselves. A request's lock and a link's are taken inside it, and never the other way round.
/// </remarks>
internal sealed partial class Dispatcher(EngineOptions options)
{
    private readonly object _gate = new();
    private readonly Scheduler _scheduler = new(options.WorkerWait);
    private readonly Dictionary<long, NodeSession> _nodes = [];
    private readonly Dictionary<long, (string Label, Partition Partition, SourceAddress? Source)> _matrices = [];
    private readonly Dictionary<long, Request> _requests = [];

    // By task, for the nodes' reports of progress.
    private readonly Dictionary<long, (Request Request, BlockRun Blocks)> _runs = [];

    // By channel.
    private readonly ConcurrentDictionary<long, IFeed> _feeds = new();
    private readonly Timeline _timeline = new();
    private readonly Traffic _traffic = new();
    private long _lastId;
    private long _rounds;
    private bool _stopped;

    /// <summary>Matrices, jobs and requests share one series from 1, so that an id can name a channel.</summary>
    public long NewId() => Interlocked.Increment(ref _lastId);

    public void AddFeed(long id, IFeed feed) => _feeds[id] = feed;

    public void AddMatrix(long id, string label, Partition partition, SourceAddress? source)
    {
        lock (_gate)
        {
            _matrices[id] = (label, partition, source);
            long blockBytes = partition.MatrixBytes() / partition.Blocks;
            _scheduler.MatrixAdded(id, partition.Blocks, blockBytes, partition.WorkingBytes());
            Execute();
        }
    }

    /// <summary>Ends a matrix on every node, or a job on the nodes given.</summary>
    public void Forget(long id, IEnumerable<long>? nodes = null)
    {
        _feeds.TryRemove(id, out _);
        lock (_gate)
        {
            if (_matrices.Remove(id))
                _scheduler.MatrixDropped(id);
            Execute();
            foreach (long node in nodes ?? _nodes.Keys)
                _nodes.GetValueOrDefault(node)?.Peer.Tell(id, new Forget());
        }
    }

    public void Submit(Request request, long matrix)
    {
        lock (_gate)
        {
            ThrowIfStopped();
            _requests[request.Id] = request;
            bool isRound = request.Order is not null;
            if (isRound)
                _rounds++;
            _scheduler.Requested(request.Id, matrix, isRound);
            Execute();
        }
    }

    /// <summary>After this the request hears nothing, and its operand is used no more.</summary>
    public void Withdraw(Request request)
    {
        lock (_gate)
        {
            if (_requests.Remove(request.Id))
                _scheduler.Cancelled(request.Id);
            Execute();
        }
    }

    public void Stop()
    {
        lock (_gate)
        {
            _stopped = true;
            foreach (Request request in _requests.Values)
                request.End(Stopping());
            Monitor.PulseAll(_gate);
        }
    }

    private static ClusterException Stopping() => new("the coordinator is stopping");

    private void ThrowIfStopped()
    {
        if (_stopped)
            throw Stopping();
    }

    /// <summary>Carries out the scheduler's commands. The caller holds the lock.</summary>
    /// <param name="partial">What came with the reply that caused these commands.</param>
    private void Execute(Payload? partial = null)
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
                case Command.Evict evict:
                    _nodes[evict.Node].Peer.Tell(evict.Matrix, new EvictBlock(evict.Block));
                    break;
                case Command.Accept accept:
                    _requests[accept.Request].Add(accept.Blocks, partial!.Share());
                    break;
                case Command.Complete complete:
                    _requests[complete.Request].End(failure: null);
                    break;
                case Command.Fail fail:
                    _requests[fail.Request].End(fail.Cause);
                    break;
                case Command.Release release:
                    _nodes[release.Node].Peer.Tell(Peer.NodeChannel, new Released());
                    break;
            }
        }
    }

    private void StartLoad(Command.Load load)
    {
        (string label, Partition partition, SourceAddress? source) = _matrices[load.Matrix];
        LoadBlock message = new(partition, source, load.Block);
        NodeSession node = _nodes[load.Node];
        _timeline.Start(load.Task, node.Address, label, "load");
        node.Peer.Call(load.Matrix, message, payload: null, reply => Finish(load.Task, node, reply));
    }

    private void StartRun(Command.Run run)
    {
        Request request = _requests[run.Request];
        RoundOrder order = request.Order!;
        order.Nodes.Add(run.Node);
        _runs[run.Task] = (request, run.Blocks);
        RunRound message = order.Message with { Task = run.Task, Blocks = run.Blocks };
        NodeSession node = _nodes[run.Node];
        _timeline.Start(run.Task, node.Address, order.Label, message.Round.Name());
        node.Peer.Call(order.Job, message, order.Operand.Share(), reply => Finish(run.Task, node, reply));
    }

    private void Finish(long task, NodeSession node, Delivery reply)
    {
        using Delivery owned = reply;
        lock (_gate)
        {
            _timeline.End(task);
            bool wasRun = _runs.Remove(task, out var run);
            if (reply.Message is Fault fault)
            {
                // Whatever progress the node reported is lost.
                if (wasRun)
                    run.Request.Report(run.Blocks, 0);
                _scheduler.TaskFailed(task, fault.ToException($"node {node.Address}"));
            }
            else
            {
                _scheduler.TaskDone(task);
            }

            Execute(reply.Payload);
        }
    }
}

using System.Collections.Concurrent;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>A matrix or a job that answers the nodes' requests for its data, on work threads.</summary>
internal interface IFeed
{
    Payload? Serve(Delivery request);
}

/// <summary>
/// Joins the scheduler to the world: under one lock, it turns calls from jobs and messages from nodes into events,
/// and the scheduler's commands into messages. Nothing slow happens under that lock.
/// </summary>
internal sealed partial class Dispatcher(EngineOptions options)
{
    private readonly object _gate = new();
    private readonly Scheduler _scheduler = new(options.WorkerWait);
    private readonly Dictionary<long, NodeSession> _nodes = [];
    private readonly Dictionary<long, (string Label, LoadBlock Message)> _matrices = [];
    private readonly Dictionary<long, Request> _requests = [];
    private readonly Dictionary<long, (Request Request, BlockRun Blocks)> _runs = [];
    private readonly ConcurrentDictionary<long, IFeed> _feeds = new();
    private readonly Timeline _timeline = new();
    private readonly Traffic _traffic = new();
    private long _lastId;
    private long _rounds;
    private bool _stopped;

    public long NewId() => Interlocked.Increment(ref _lastId);

    public void AddFeed(long id, IFeed feed) => _feeds[id] = feed;

    public void AddMatrix(long id, string label, Partition partition, SourceAddress? source)
    {
        lock (_gate)
        {
            _matrices[id] = (label, new(partition, source, 0));
            _scheduler.MatrixAdded(id, partition.Blocks, partition.MatrixBytes() / partition.Blocks, partition.WorkingBytes());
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
            _rounds += request.Order is null ? 0 : 1;
            _scheduler.Requested(request.Id, matrix, isRound: request.Order is not null);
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

    /// <param name="partial">What came with the reply that caused these commands.</param>
    private void Execute(Payload? partial = null)
    {
        while (_scheduler.Commands.TryDequeue(out Command? command))
        {
            switch (command)
            {
                case Command.Load load:
                    (string label, LoadBlock message) = _matrices[load.Matrix];
                    Start(load.Task, load.Node, load.Matrix, message with { Block = load.Block }, null, label, "load");
                    break;
                case Command.Run run:
                    Start(run);
                    break;
                case Command.Evict evict:
                    _nodes[evict.Node].Peer.Tell(evict.Matrix, new EvictBlock(evict.Block));
                    break;
                case Command.Accept accept:
                    _requests[accept.Request].Add(accept.Blocks, partial!.Share());
                    break;
                case Command.Complete complete:
                    _requests[complete.Request].End(null);
                    break;
                case Command.Fail fail:
                    _requests[fail.Request].End(fail.Cause);
                    break;
                case Command.Release release:
                    _nodes[release.Node].Peer.Tell(0, new Released());
                    break;
            }
        }
    }

    private void Start(Command.Run run)
    {
        Request request = _requests[run.Request];
        RoundOrder order = request.Order!;
        order.Nodes.Add(run.Node);
        _runs[run.Task] = (request, run.Blocks);
        RunRound message = order.Message with { Task = run.Task, Blocks = run.Blocks };
        Start(run.Task, run.Node, order.Job, message, order.Operand.Share(), order.Label, message.Round.Name());
    }

    private void Start(long task, long node, long lane, IMessage message, Payload? payload, string label, string phase)
    {
        NodeSession session = _nodes[node];
        _timeline.Start(task, session.Address, label, phase);
        session.Peer.Call(lane, message, payload, reply => Finish(task, session, reply));
    }

    private void Finish(long task, NodeSession node, Delivery reply)
    {
        using Delivery owned = reply;
        lock (_gate)
        {
            _timeline.End(task);
            if (_runs.Remove(task, out var run) && reply.Message is Fault)
                run.Request.Report(run.Blocks, 0);
            if (reply.Message is Fault fault)
                _scheduler.TaskFailed(task, fault.ToException($"node {node.Address}"));
            else
                _scheduler.TaskDone(task);
            Execute(reply.Payload);
        }
    }
}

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
internal sealed partial class Dispatcher(EngineOptions options, BulkListener listener)
{
    private readonly object _gate = new();
    private readonly Scheduler _scheduler = new(options.WorkerWait, returnWait: options.Network.FailureTimeout);
    private readonly Dictionary<long, NodeSession> _nodes = [];
    private readonly Dictionary<long, MatrixEntry> _matrices = [];
    private readonly Dictionary<long, Request> _requests = [];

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

    public void AddMatrix(long id, MatrixEntry matrix)
    {
        lock (_gate)
        {
            _matrices[id] = matrix;
            Partition partition = matrix.Partition;
            long blockBytes = partition.MatrixBytes() / partition.Blocks;
            _scheduler.MatrixAdded(id, partition.Blocks, blockBytes, partition.WorkingBytes(), matrix.Key);
            Execute();
        }
    }

    public void DropMatrix(long id)
    {
        _feeds.TryRemove(id, out _);
        lock (_gate)
        {
            if (_matrices.Remove(id))
                _scheduler.MatrixDropped(id);
            Execute();
            foreach (NodeSession node in _nodes.Values)
                node.Control.Tell(id, new Forget());
        }
    }

    /// <summary>The notice takes the way of the job's rounds, so that it cannot pass them.</summary>
    /// <param name="canWait">Whether the nodes may as well hear with their next message.</param>
    public void EndJob(long id, IEnumerable<long> nodes, bool canWait)
    {
        _feeds.TryRemove(id, out _);
        lock (_gate)
        {
            foreach (Peer peer in DataPeers(nodes))
            {
                if (canWait)
                    peer.TellWithNext(id, new Forget());
                else
                    peer.Tell(id, new Forget());
            }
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
            _scheduler.Requested(request.Id, matrix, isRound, request.Order?.Ranges.Length ?? 0);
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
            if (request.Order is not { } order || !order.Message.IsShared())
                return;
            foreach (Peer peer in DataPeers(order.Nodes))
                peer.Tell(order.Job, new EndRound(request.Id));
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

    private IEnumerable<Peer> DataPeers(IEnumerable<long> nodes) => nodes.Where(IsUp).Select(node => _nodes[node].Data);
}

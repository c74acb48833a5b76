using System.Diagnostics;
using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>The nodes' side: who is there, and what they send.</summary>
internal sealed partial class Dispatcher
{
    // A join wakes those who wait for nodes, but a cancellation or the deadline does not.
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private long _nodesLost;

    public int BulkPort => listener.Port;

    /// <summary>
    /// Gives the keys of matrices that may be held again, so that nodes should keep them. Until it is set, any may.
    /// It is called under the lock.
    /// </summary>
    public Func<IEnumerable<Guid>>? WantedKeys { get; set; }

    /// <summary>Opens a session. The node gets work once it says that it is ready.</summary>
    /// <param name="onBroken">Hears that the session has ended with its bulk path, and why.</param>
    public NodeSession Open(HostPort endpoint, Hello hello, Action<Frame> transmit, Action<string> onBroken)
    {
        NodeSession node = new(endpoint, hello, transmit, Handle, _traffic.Count);
        listener.Admit(node.Id, link =>
        {
            Peer? used = null;
            link.Start(
                (peer, delivery) => Handle(node, used = peer, delivery),
                cause =>
                {
                    if (used != node.Data)
                        return;
                    string reason = $"its connection broke: {cause}";
                    Lose(node, reason, mayReturn: true);
                    onBroken(reason);
                },
                _traffic.Count);
        });
        return node;
    }

    /// <summary>The first call for a session counts.</summary>
    /// <param name="mayReturn">Whether it has only just gone, and so may be starting again.</param>
    public void Lose(NodeSession node, string reason, bool mayReturn = false)
    {
        bool hadJoined;
        bool isExpected;
        listener.Forget(node.Id);
        lock (_gate)
        {
            node.IsOver = true;
            hadJoined = _nodes.Remove(node.Id);
            isExpected = _stopped || (node.IsLeaving && node.IsReachable);
            if (hadJoined && !isExpected)
                _nodesLost++;
            _scheduler.NodeLost(node.Id, mayReturn);
            Execute();
        }

        // After the scheduler has heard, so that it does not take the abandoned tasks for failed ones.
        node.Close();
        string cause = node.IsLeaving ? "it was stopped" : reason;
        if (hadJoined && isExpected)
            options.Log(Severity.Information, $"node {node.Address} left: {cause}");
        else if (hadJoined)
            options.Log(Severity.Warning, $"node {node.Address} was lost: {reason}");
    }

    public void TimePassed(TimeSpan elapsed)
    {
        lock (_gate)
        {
            if (WantedKeys is { } wanted)
                _scheduler.KeepOnly(wanted);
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

    private void Handle(NodeSession node, Peer peer, Delivery delivery)
    {
        if (delivery.IsRequest)
            peer.Answer(delivery, () => Serve(delivery));
        else if (delivery.Message is StoreOutput)
            Post(delivery);
        else if (delivery.Message is Ready ready)
            Join(node, ready, peer);
        else
            TakeNotice(node, delivery.Message);
    }

    private void Post(Delivery notice)
    {
        if (_feeds.TryGetValue(notice.Channel, out IFeed? feed))
            feed.Post(notice);
        else
            notice.Dispose();
    }

    private void Join(NodeSession node, Ready ready, Peer data)
    {
        lock (_gate)
        {
            if (node.IsOver || node.IsLeaving)
                return;
            node.Begin(ready, data);
            _nodes.Add(node.Id, node);
            _scheduler.NodeJoined(node.Id, new(node.MemoryBytes)
            {
                IsLinked = node.IsLinked,
                KeepsPieces = ready.KeepsPieces,
                Offers = node.Offers,
            });
            Execute();
            Monitor.PulseAll(_gate);
        }
        string memory = ByteSize.Format(node.MemoryBytes);
        options.Log(Severity.Information, $"node {node.Address} joined with {memory} and {node.Threads} thread(s)");
        if (!node.IsLinked)
        {
            options.Log(
                Severity.Warning,
                $"node {node.Address} cannot reach bulk port {BulkPort}, so its data takes the slower Akka link; "
                + "give every member a --bulk-port, and open it");
        }
    }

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
                case Offer offer when !_nodes.ContainsKey(node.Id):
                    node.Offers[offer.Key] = [.. offer.Blocks];
                    break;
                case Drain when !_nodes.ContainsKey(node.Id):
                    node.IsLeaving = true;
                    node.Control.Tell(Peer.NodeChannel, new Released());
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
}

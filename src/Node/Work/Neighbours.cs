using Plumb.Node.Settings;
using Plumb.Protocol;

namespace Plumb.Node.Work;

/// <summary>This node's bulk connections with other nodes, in one life. Each is opened when first needed.</summary>
/// <remarks>Any thread may call it. <c>_gate</c> guards the collections and the flag.</remarks>
internal sealed class Neighbours(NodeOptions options)
{
    // Behind a firewall, each attempt costs a round its timeout.
    private const int TicksBeforeNextAttempt = 600;

    private readonly Lock _gate = new();
    private readonly Dictionary<long, Connection> _outgoing = [];
    private readonly List<Peer> _peers = [];
    private long _bytes;
    private bool _closed;

    /// <summary>Sent and received.</summary>
    public long Bytes => Volatile.Read(ref _bytes);

    /// <summary>Returns at once. If the node cannot be reached, the reply is a <see cref="Fault"/>.</summary>
    public PendingReply Ask(BulkAddress address, long channel, IMessage request)
    {
        PendingReply reply = new();
        _ = ConnectionTo(address).Opened.Task.ContinueWith(
            opened =>
            {
                if (opened.Result.Peer is { } peer)
                    peer.Call(channel, request, payload: null, reply.Complete);
                else
                    reply.Complete(new(opened.Result.Failure!));
            },
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
        return reply;
    }

    /// <summary>Why the last attempt to reach a node failed, if it did.</summary>
    public Fault? FailureOf(BulkAddress address)
    {
        lock (_gate)
            return _outgoing.GetValueOrDefault(address.Session)?.Outcome?.Failure;
    }

    /// <summary>Starts to serve a connection, and closes it with the others.</summary>
    public Peer Adopt(BulkLink link, Action<Peer, Delivery> handle)
    {
        Peer peer = link.Start(handle, count: (_, bytes) => Interlocked.Add(ref _bytes, bytes));
        lock (_gate)
        {
            if (_closed)
                link.Close();
            else
                _peers.Add(peer);
        }
        return peer;
    }

    public void Tick()
    {
        Peer[] peers;
        lock (_gate)
        {
            _peers.RemoveAll(peer => peer.IsClosed);
            peers = [.. _peers];
            foreach ((long session, Connection connection) in _outgoing)
            {
                connection.Ticks++;
                if (connection.IsSpent)
                    _outgoing.Remove(session);
            }
        }
        Array.ForEach(peers, peer => peer.Tick());
    }

    public void Close()
    {
        Peer[] peers;
        lock (_gate)
        {
            _closed = true;
            peers = [.. _peers];
        }
        Array.ForEach(peers, peer => peer.Close());
    }

    private Connection ConnectionTo(BulkAddress address)
    {
        lock (_gate)
        {
            if (_outgoing.GetValueOrDefault(address.Session) is { IsSpent: false } known)
                return known;
            Connection connection = new();
            _outgoing[address.Session] = connection;
            WorkThreads.Start(() => connection.Opened.SetResult(Connect(address)));
            return connection;
        }
    }

    private Attempt Connect(BulkAddress address)
    {
        try
        {
            BulkLink link = BulkHandshake.Connect(address, options.Network);
            return new(Adopt(link, (_, unasked) => unasked.Dispose()), Failure: null);
        }
        catch (ClusterException exception)
        {
            options.Log(Severity.Warning, $"{exception.Message}; data for that node goes through the coordinator");
            return new(Peer: null, new(FaultKind.NoBulkPath, exception.Message));
        }
    }

    /// <summary>It has one of the two.</summary>
    private sealed record Attempt(Peer? Peer, Fault? Failure);

    private sealed class Connection
    {
        public TaskCompletionSource<Attempt> Opened { get; } = new();

        public int Ticks { get; set; }

        public Attempt? Outcome => Opened.Task.IsCompleted ? Opened.Task.Result : null;

        public bool IsSpent => Outcome is { } attempt && (attempt.Peer?.IsClosed ?? Ticks > TicksBeforeNextAttempt);
    }
}

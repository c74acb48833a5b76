using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>One life of one node, as the coordinator knows it. A node that returns is a new session.</summary>
/// <remarks>
/// It changes under the dispatcher's lock, but for <see cref="IsReachable"/>, which the actor sets without.
/// Each change is a single write, so other threads may read it at any time.
/// </remarks>
internal sealed class NodeSession
{
    private readonly HostPort _endpoint;
    private readonly Hello _hello;
    private readonly Link _link;
    private Ready? _ready;

    /// <param name="handle">Takes what comes over the Akka link.</param>
    public NodeSession(
        HostPort endpoint,
        Hello hello,
        Action<Frame> transmit,
        Action<NodeSession, Peer, Delivery> handle,
        Action<IMessage, long> count)
    {
        _endpoint = endpoint;
        _hello = hello;
        _link = new(hello.Session, transmit);
        Address = endpoint.ToString();
        Control = new(_link, (peer, delivery) => handle(this, peer, delivery), count);
        Data = Control;
        Usage = new(ResidentBytes: 0, DiskBytes: 0, hello.FreeDiskBytes);
    }

    public long Id => _hello.Session;

    public string Address { get; }

    public long MemoryBytes => _hello.MemoryBytes;

    public int Threads => _hello.Threads;

    /// <summary>The Akka link, for what the node is to hold, and for its comings and goings.</summary>
    public Peer Control { get; }

    /// <summary>For jobs and pieces: the bulk path, or the Akka link if the node could not open one.</summary>
    public Peer Data { get; private set; }

    public bool IsLinked => Data != Control;

    public Ready Ready => _ready ?? throw new InvalidOperationException("The node is not ready.");

    public BulkAddress BulkAddress => new(Id, _endpoint.Host, Ready.BulkPort);

    /// <summary>What it has offered so far. The scheduler takes this over when the node is ready.</summary>
    public Dictionary<Guid, HashSet<int>> Offers { get; } = [];

    public NodeUsage Usage { get; set; }

    public bool IsReachable { get; set; } = true;

    public bool IsLeaving { get; set; }

    public bool IsOver { get; set; }

    /// <summary>Whether the log has said that it failed to reach another node.</summary>
    public bool HasFailedToMerge { get; set; }

    public string Status => this switch
    {
        { IsReachable: false } => "unreachable",
        { IsLeaving: true } => "leaving",
        _ => "up",
    };

    public void Begin(Ready ready, Peer data)
    {
        _ready = ready;
        Data = data;
    }

    public void Receive(Frame frame)
    {
        if (_link.Receive(frame) is { } envelope)
            Control.Receive(envelope);
    }

    public void Tick()
    {
        Control.Tick();
        if (IsLinked)
            Data.Tick();
    }

    public void Close()
    {
        Control.Close();
        Data.Close();
    }
}

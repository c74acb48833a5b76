using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>One life of one node, as the coordinator knows it. A node that returns is a new session.</summary>
internal sealed class NodeSession(string address, Hello hello, Peer peer)
{
    public long Id => hello.Session;

    public string Address => address;

    public long MemoryBytes => hello.MemoryBytes;

    public int Threads => hello.Threads;

    public Peer Peer => peer;

    public NodeUsage Usage { get; set; } = new(0, 0, hello.FreeDiskBytes);

    public bool IsReachable { get; set; } = true;

    public bool IsLeaving { get; set; }

    public string Status => !IsReachable ? "unreachable" : IsLeaving ? "leaving" : "up";
}

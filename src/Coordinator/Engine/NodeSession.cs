using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>One life of one node, as the coordinator knows it. A node that returns is a new session.</summary>
/// <remarks>
/// Only the coordinator's actor changes it: <see cref="Usage"/> and <see cref="IsLeaving"/> under the dispatcher's
/// lock, and <see cref="IsReachable"/> without. Each is a single write, so other threads may read it at any time.
/// </remarks>
internal sealed class NodeSession(string address, Hello hello, Peer peer)
{
    public long Id => hello.Session;

    public string Address => address;

    public long MemoryBytes => hello.MemoryBytes;

    public int Threads => hello.Threads;

    public Peer Peer => peer;

    public NodeUsage Usage { get; set; } = new(ResidentBytes: 0, DiskBytes: 0, hello.FreeDiskBytes);

    public bool IsReachable { get; set; } = true;

    public bool IsLeaving { get; set; }

    public string Status => this switch
    {
        { IsReachable: false } => "unreachable",
        { IsLeaving: true } => "leaving",
        _ => "up",
    };
}

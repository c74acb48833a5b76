using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;

namespace Plumb.Protocol.Tests;

/// <summary>Bare actor systems, whose failure detectors never come to a verdict.</summary>
public sealed class MemberTests : IAsyncLifetime, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder _folder = new();
    private readonly List<ActorSystem> _systems = [];

    [Fact]
    public void Members_under_different_intermediates_join()
    {
        TestAuthority root = new();
        var coordinator = Start(ClusterSystem.CoordinatorRole, Identity(new(new(root)), root));
        Join(Start(ClusterSystem.NodeRole, Identity(new(root), root)), coordinator);
    }

    [Fact]
    public async Task A_member_outlives_a_failed_handshake()
    {
        TestAuthority ours = new(), theirs = new();
        var node = Start(ClusterSystem.NodeRole, Identity(ours, ours));
        var stranger = Start(ClusterSystem.CoordinatorRole, Identity(theirs, theirs));
        TaskCompletionSource failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var witness = node.System.ActorOf(Props.Create(() => new Witness(failed)));
        node.System.EventStream.Subscribe(witness, typeof(AssociationErrorEvent));
        node.JoinSeedNodes([stranger.SelfAddress]);
        await failed.Task.WaitAsync(Patience);
        Join(node, Start(ClusterSystem.CoordinatorRole, Identity(ours, ours)));
    }

    /// <summary>So that a node of an earlier release can be told that it is one.</summary>
    [Fact]
    public void A_member_on_Akkas_own_transport_joins()
    {
        var system = ActorSystem.Create("plumb", """
            akka.loglevel = OFF
            akka.stdout-loglevel = OFF
            akka.actor.provider = cluster
            akka.coordinated-shutdown.run-by-actor-system-terminate = off
            akka.remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0 }
            """);
        _systems.Add(system);
        Join(Cluster.Get(system), Start(ClusterSystem.CoordinatorRole));
    }

    [Fact]
    public async Task A_client_that_took_the_port_for_HTTP_is_cut_off()
    {
        var coordinator = Start(ClusterSystem.CoordinatorRole);
        using TcpClient client = new("127.0.0.1", coordinator.SelfAddress.Port.Value);
        await client.GetStream().WriteAsync("GET / HTTP/1.1\r\n\r\n"u8.ToArray());
        Assert.Equal(0, await client.GetStream().ReadAsync(new byte[1]).AsTask().WaitAsync(Patience));
        Join(Start(ClusterSystem.NodeRole), coordinator);
    }

    [Fact]
    public void A_downed_member_frees_its_address_without_the_failure_timeout()
    {
        var coordinator = Start(ClusterSystem.CoordinatorRole);
        var node = Start(ClusterSystem.NodeRole);
        Join(node, coordinator);
        coordinator.Down(node.SelfAddress);
        WaitForMembers(coordinator, 1);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Task.WhenAll(_systems.Select(system => system.Terminate()));

    public void Dispose() => _folder.Dispose();

    private static void Join(Cluster node, Cluster coordinator)
    {
        node.JoinSeedNodes([coordinator.SelfAddress]);
        WaitForMembers(node, 2);
        WaitForMembers(coordinator, 2);
    }

    private static void WaitForMembers(Cluster cluster, int count) =>
        Assert.True(SpinWait.SpinUntil(() => cluster.State.Members.Count == count, Patience), $"not {count} members");

    private Cluster Start(string role, TlsIdentity tls = null)
    {
        NetworkOptions network = new(HostPort.FreeLoopback) { Tls = tls, FailureTimeout = TimeSpan.FromHours(1) };
        _systems.Add(ClusterSystem.Start(role, network));
        return Cluster.Get(_systems[^1]);
    }

    private TlsIdentity Identity(TestAuthority issuer, TestAuthority root) =>
        TlsIdentity.Load(issuer.Issue(_folder[Guid.NewGuid().ToString()], root));

    private sealed class Witness(TaskCompletionSource heard) : UntypedActor
    {
        protected override void OnReceive(object message) => heard.TrySetResult();
    }
}

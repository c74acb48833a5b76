using System.Net;
using System.Net.Sockets;

namespace Plumb.Protocol.Tests;

public sealed class BulkPathTests : IDisposable
{
    private const long Session = -77;
    private static readonly NetworkOptions Plain = new(HostPort.FreeLoopback);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Payloads_of_any_length_on_many_channels_come_back_whole(bool usesTls)
    {
        var network = usesTls ? Plain with { Tls = Identity("ours") } : Plain;
        using BulkListener listener = Echo(network);
        var peer = Connect(listener, network).Start((_, _) => { });
        const int Chunk = ChunkHeader.MaxDataBytes;
        int[] lengths = [0, 1, 8191, 65_536, 65_537, Chunk, Chunk + 1, (40 * Chunk) + 5];

        Parallel.For(0, 64, call =>
        {
            var bytes = new byte[lengths[call % lengths.Length]];
            new Random(call).NextBytes(bytes);
            Payload payload = new(bytes.Length);
            bytes.CopyTo(payload.Bytes.Span());
            using var reply = peer.Ask(call % 5, new StoreOutput(call), payload);
            using var echoed = reply.WaitForPayload(default);
            Assert.True(echoed.Bytes.Span().SequenceEqual(bytes));
        });
        peer.Close();
    }

    [Fact]
    public void Only_a_member_that_names_a_session_is_let_in()
    {
        TlsIdentity ours = Identity("ours"), theirs = Identity("theirs");
        var network = Plain with { Tls = ours };
        using BulkListener listener = Echo(network);

        // This stranger trusts the listener, so it is the listener that must refuse.
        var trusting = theirs with { Authorities = ours.Authorities };
        Assert.Throws<ClusterException>(() => Connect(listener, Plain with { Tls = trusting }));
        var wary = ours with { Authorities = theirs.Authorities };
        Assert.Throws<ClusterException>(() => Connect(listener, Plain with { Tls = wary }));
        Assert.Throws<ClusterException>(() => Connect(listener, Plain));
        Connect(listener, network).Close();
        listener.Forget(Session);
        Assert.Contains("hung up", Assert.Throws<ClusterException>(() => Connect(listener, network)).Message);
    }

    [Fact]
    public void A_bulk_port_off_loopback_needs_tls_and_one_in_use_is_named()
    {
        Assert.Throws<InvalidInputException>(() => new BulkListener(new(new("0.0.0.0", 0))));
        using BulkListener first = new(Plain);
        var refusal = Assert.Throws<ClusterException>(() => new BulkListener(Plain with { BulkPort = first.Port }));
        Assert.Contains($"127.0.0.1:{first.Port} (--bulk-port)", refusal.Message);
    }

    [Theory]
    [InlineData("silence", "it was silent for 1 s")]
    [InlineData("end", "it was closed")]
    [InlineData("noise", "not an envelope")]
    public async Task A_link_that_fails_says_why_and_abandons_its_calls(string fault, string cause)
    {
        using TcpListener port = new(IPAddress.Loopback, 0);
        port.Start();
        using Socket near = new(SocketType.Stream, ProtocolType.Tcp);
        near.Connect(port.LocalEndpoint);
        using var far = port.AcceptSocket();
        TaskCompletionSource<string> broken = new();
        var peer = new BulkLink(near, new NetworkStream(near), TimeSpan.FromSeconds(1))
            .Start((_, _) => { }, broken.SetResult);
        for (var tick = 0; tick < 100; tick++)
            peer.Tick();
        using var call = peer.Ask(1, new Drain());

        if (fault == "end")
            far.Shutdown(SocketShutdown.Send);
        else if (fault == "noise")
            far.Send(Enumerable.Repeat((byte)0x7F, ChunkHeader.Bytes).ToArray());
        else
            Enumerable.Range(0, 3).ToList().ForEach(_ => peer.Tick());

        Assert.Contains(cause, await broken.Task.WaitAsync(Patience));
        Assert.Equal(FaultKind.Disconnected, Assert.IsType<Fault>(call.Wait(default).Message).Kind);
    }

    public void Dispose() => _folder.Dispose();

    private static BulkListener Echo(NetworkOptions network)
    {
        BulkListener listener = new(network);
        listener.Admit(Session, link => link.Start(
            (peer, request) => peer.Answer(request, () => new(new Done(), request.Payload.Share()))));
        return listener;
    }

    private static BulkLink Connect(BulkListener listener, NetworkOptions network) =>
        BulkHandshake.Connect(new(Session, "127.0.0.1", listener.Port), network);

    private TlsIdentity Identity(string name)
    {
        Certificates.Issue(_folder[name], [], days: 1);
        return TlsIdentity.Load(_folder[name]);
    }
}

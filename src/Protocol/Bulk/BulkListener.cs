using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Plumb.Protocol;

/// <summary>A member's bulk port, on the same address and under the same rules as its Akka port.</summary>
/// <remarks>Any thread may call it. A thread of its own accepts, and work threads shake hands.</remarks>
internal sealed class BulkListener : IDisposable
{
    // Each takes a thread, and strangers must not take them all. The rest wait in the system's backlog.
    private const int MaxHandshakes = 64;

    // What makes accepting fail, such as a want of file handles, may take a while to pass.
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(100);

    private readonly NetworkOptions _network;
    private readonly Socket _socket;
    private readonly ConcurrentDictionary<long, Action<BulkLink>> _owners = new();
    private volatile bool _disposed;

    public BulkListener(NetworkOptions network)
    {
        network.RequireSafe(network.Listen);
        _network = network;
        _socket = Listen(network.Listen with { Port = network.BulkPort });
        Port = ((IPEndPoint)_socket.LocalEndPoint!).Port;
        new Thread(AcceptAll) { IsBackground = true, Name = "plumb bulk port" }.UnsafeStart();
    }

    public int Port { get; }

    /// <summary>From now on, connections that name the session go to the owner, on a work thread.</summary>
    public void Admit(long session, Action<BulkLink> owner) => _owners[session] = owner;

    public void Forget(long session) => _owners.TryRemove(session, out _);

    public void Dispose()
    {
        _disposed = true;
        _socket.Dispose();
    }

    private static Socket Listen(HostPort endpoint)
    {
        Socket? socket = null;
        try
        {
            IPAddress address = endpoint.Resolve();
            socket = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;
            socket.Bind(new IPEndPoint(address, endpoint.Port));
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            string flag = endpoint.Port == 0 ? "" : " (--bulk-port)";
            throw new ClusterException($"cannot listen on {endpoint}{flag}: {error.Message}", error);
        }
    }

    private void AcceptAll()
    {
        SemaphoreSlim handshakes = new(MaxHandshakes);
        while (!_disposed)
        {
            if (TryAccept() is not { } socket)
                continue;
            handshakes.Wait();
            WorkThreads.Start(() =>
            {
                BulkHandshake.Accept(socket, _network, _owners.GetValueOrDefault);
                handshakes.Release();
            });
        }
    }

    private Socket? TryAccept()
    {
        try
        {
            return _socket.Accept();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            Thread.Sleep(PauseAfterFailure);
            return null;
        }
    }
}

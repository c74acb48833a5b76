using System.Buffers.Binary;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace Plumb.Protocol;

/// <summary>
/// Opens a bulk connection: mutual TLS if the cluster has it, and then a greeting that names a session, which only
/// members have heard of. The listener says the greeting back if it serves that session. Both sides block.
/// </summary>
internal static class BulkHandshake
{
    private const int GreetingBytes = 16;

    // An idle connection is probed, so that a firewall does not forget it.
    private const int KeepAliveSeconds = 30;

    // A firewall that drops what it does not know gives no other sign.
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan GreetingTimeout = TimeSpan.FromSeconds(15);

    private static ReadOnlySpan<byte> Magic => "PLUMBULK"u8;

    /// <exception cref="ClusterException">With the reason why the address cannot be reached.</exception>
    public static BulkLink Connect(BulkAddress address, NetworkOptions network)
    {
        HostPort endpoint = new(address.Host, address.Port);
        Socket? socket = null;
        try
        {
            IPEndPoint target = new(endpoint.Resolve(), endpoint.Port);
            socket = new(target.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            Within(ConnectTimeout, socket, () => socket.Connect(target));
            Stream stream = StreamOf(socket, network);
            Within(GreetingTimeout, socket, () =>
            {
                (stream as SslStream)?.AuthenticateAsClient(network.Tls!.ClientOptions());
                WriteGreeting(stream, address.Session);
                if (ReadGreeting(stream) != address.Session)
                    throw new IOException("another member answered");
            });
            return new(socket, stream, Patience(network));
        }
        catch (Exception error) when (IsFailure(error))
        {
            socket?.Dispose();
            string cause = error is EndOfStreamException ? "it hung up" : error.GetBaseException().Message;
            throw new ClusterException($"the bulk port {endpoint} cannot be reached: {cause}", error);
        }
    }

    /// <summary>Hands the link to whoever serves its session. A stranger is hung up on, without a word.</summary>
    public static void Accept(Socket socket, NetworkOptions network, Func<long, Action<BulkLink>?> findOwner)
    {
        try
        {
            Stream stream = StreamOf(socket, network);
            Within(GreetingTimeout, socket, () =>
            {
                (stream as SslStream)?.AuthenticateAsServer(network.Tls!.ServerOptions());
                long session = ReadGreeting(stream);
                Action<BulkLink> owner = findOwner(session) ?? throw new IOException("no such session");
                WriteGreeting(stream, session);
                owner(new(socket, stream, Patience(network)));
            });
        }
        catch (Exception error) when (IsFailure(error))
        {
            socket.Dispose();
        }
    }

    /// <summary>Longer than Akka's, which is the one to tell that a member is lost.</summary>
    private static TimeSpan Patience(NetworkOptions network) => 1.5 * network.FailureTimeout;

    private static bool IsFailure(Exception error) =>
        error is IOException or SocketException or AuthenticationException or ObjectDisposedException;

    /// <summary>Closing the socket is what ends a call that blocks.</summary>
    private static void Within(TimeSpan timeout, Socket socket, Action step)
    {
        using CancellationTokenSource deadline = new(timeout);
        using CancellationTokenRegistration closing = deadline.Token.Register(socket.Dispose);
        try
        {
            step();
        }
        catch (Exception error) when (IsFailure(error) && deadline.IsCancellationRequested)
        {
            throw new IOException($"no answer in {timeout.TotalSeconds:0.#} s");
        }
    }

    private static Stream StreamOf(Socket socket, NetworkOptions network)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, KeepAliveSeconds);
        NetworkStream plain = new(socket, ownsSocket: true);
        return network.Tls is null ? plain : new SslStream(plain);
    }

    private static void WriteGreeting(Stream stream, long session)
    {
        Span<byte> greeting = stackalloc byte[GreetingBytes];
        Magic.CopyTo(greeting);
        BinaryPrimitives.WriteInt64LittleEndian(greeting[Magic.Length..], session);
        stream.Write(greeting);
    }

    private static long ReadGreeting(Stream stream)
    {
        Span<byte> greeting = stackalloc byte[GreetingBytes];
        stream.ReadExactly(greeting);
        if (!greeting.StartsWith(Magic))
            throw new IOException("what answered is not Plumb");
        return BinaryPrimitives.ReadInt64LittleEndian(greeting[Magic.Length..]);
    }
}

using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport;

namespace Plumb.Protocol;

/// <summary>
/// Akka's connections, on .NET's own sockets and TLS. On the wire it is Akka's DotNetty transport, which cannot send a
/// chain of certificates and has threads that never rest.
/// </summary>
internal sealed class SocketTransport : Transport
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(5);

    // Accepting fails while the process has no file descriptor to spare.
    private static readonly TimeSpan PauseAfterFailedAccept = TimeSpan.FromMilliseconds(100);

    private readonly Settings _settings;
    private readonly Address _address;

    /// <summary>Akka finds the class by its name in akka.conf, and wants just these parameters.</summary>
    public SocketTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        _settings = system.Settings.Setup.Get<Settings>().Value;
        SchemeIdentifier = _settings.Tls is null ? "tcp" : "ssl.tcp";
        MaximumPayloadBytes = SocketAssociation.MaxFrameBytes;
        _address = ToAddress(_settings.Advertised);
    }

    private CancellationToken Stopping => _settings.Stopping.Token;

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        TaskCompletionSource<IAssociationEventListener> akka = new();
        _ = AcceptAllAsync(akka.Task);
        return Task.FromResult((_address, akka));
    }

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        Socket socket = new(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            using CancellationTokenSource deadline = StartDeadline();
            HostPort remote = ClusterSystem.ToEndpoint(remoteAddress);
            IPAddress[] found = await Dns.GetHostAddressesAsync(remote.Host, deadline.Token).ConfigureAwait(false);
            IPAddress[] addresses = [.. found.OrderBy(address => address.AddressFamily)];
            await socket.ConnectAsync(addresses, remote.Port, deadline.Token).ConfigureAwait(false);
            Stream stream = await OpenAsync(socket, isServer: false, deadline.Token).ConfigureAwait(false);
            return new SocketAssociation(_address, remoteAddress, stream, Stopping);
        }
        catch (Exception exception)
        {
            socket.Dispose();
            throw new InvalidAssociationException($"cannot connect to {remoteAddress}", exception);
        }
    }

    public override Task<bool> Shutdown()
    {
        _settings.Close();
        return Task.FromResult(true);
    }

    private async Task AcceptAllAsync(Task<IAssociationEventListener> akkaIsReady)
    {
        IAssociationEventListener akka = await akkaIsReady.ConfigureAwait(false);
        while (!Stopping.IsCancellationRequested)
        {
            try
            {
                Socket socket = await _settings.Listener.AcceptAsync(Stopping).ConfigureAwait(false);
                _ = Task.Run(() => AdmitAsync(socket, akka));
            }
            catch (Exception exception) when (SocketAssociation.IsBroken(exception))
            {
                await Task.Delay(PauseAfterFailedAccept, CancellationToken.None).ConfigureAwait(false);
            }
        }
    }

    private async Task AdmitAsync(Socket socket, IAssociationEventListener akka)
    {
        try
        {
            using CancellationTokenSource deadline = StartDeadline();
            var from = (IPEndPoint)socket.RemoteEndPoint!;
            Address remote = ToAddress(new(from.Address.ToString(), from.Port));
            Stream stream = await OpenAsync(socket, isServer: true, deadline.Token).ConfigureAwait(false);
            akka.Notify(new InboundAssociation(new SocketAssociation(_address, remote, stream, Stopping)));
        }
        catch (Exception exception) when (exception is AuthenticationException || SocketAssociation.IsBroken(exception))
        {
            System.Log.Warning("Refused a connection: {0}", exception.Message);
            socket.Dispose();
        }
    }

    private async Task<Stream> OpenAsync(Socket socket, bool isServer, CancellationToken deadline)
    {
        socket.NoDelay = true;
        NetworkStream plain = new(socket, ownsSocket: true);
        if (_settings.Tls is not { } tls)
            return plain;

        SslStream secure = new(plain);
        try
        {
            Task handshake = isServer
                ? secure.AuthenticateAsServerAsync(tls.ServerOptions(), deadline)
                : secure.AuthenticateAsClientAsync(tls.ClientOptions(), deadline);
            await handshake.ConfigureAwait(false);
            return secure;
        }
        catch
        {
            await secure.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    private CancellationTokenSource StartDeadline()
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(Stopping);
        deadline.CancelAfter(ConnectTimeout);
        return deadline;
    }

    private Address ToAddress(HostPort endpoint)
    {
        string host = endpoint.Host.Contains(':') ? $"[{endpoint.Host}]" : endpoint.Host;
        return new(SchemeIdentifier, System.Name, host, endpoint.Port);
    }

    /// <summary>What a system is started with, for its transport to find.</summary>
    public sealed class Settings(Socket listener, HostPort advertised, TlsIdentity? tls) : Setup
    {
        public Socket Listener => listener;

        public HostPort Advertised => advertised;

        public TlsIdentity? Tls => tls;

        public CancellationTokenSource Stopping { get; } = new();

        /// <summary>Frees the port, and ends every connection.</summary>
        public void Close()
        {
            Stopping.Cancel();
            listener.Dispose();
        }
    }
}

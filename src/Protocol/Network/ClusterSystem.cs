using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Akka.Serialization;

namespace Plumb.Protocol;

/// <summary>Starts the actor system of a coordinator or of a node.</summary>
internal static class ClusterSystem
{
    public const string CoordinatorRole = "coordinator";
    public const string NodeRole = "node";

    /// <summary>How often the actors look after their links.</summary>
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private const string Name = "plumb";

    private static readonly (string Alias, int Identifier)[] Refused =
        [("json", 1), ("proto", 2), ("daemon-create", 3), ("akka-misc", 16), ("akka-system-msg", 22), ("reliable-delivery", 36)];

    public static ActorSystem Start(string role, NetworkOptions network)
    {
        network.RequireSafe(network.Listen);
        string bindHost = CheckBindable(network.Listen);
        string publicHost = network.Advertise ?? (network.Listen.IsWildcard ? OwnAddress() : network.Listen.Host);
        ActorSystemSetup setup = BootstrapSetup.Create().WithConfig(Configure(role, network, bindHost, publicHost)).And(SerializationSetup.Create(system =>
        [
            SerializerDetails.Create("plumb", new WireSerializer(system), [typeof(IWireMessage)]),
            .. Refused.Select(refused => SerializerDetails.Create(refused.Alias, new RefusingSerializer(system, refused.Identifier), [])),
        ]));

        // Akka ignores this setup, without a word, unless enable-ssl is on as well.
        if (network.Tls is { } tls)
            setup = setup.And(new DotNettySslSetup(tls.Certificate, suppressValidation: false, requireMutualAuthentication: true, (certificate, _, _, _, _) => tls.Trusts(certificate)));
        try
        {
            var system = ActorSystem.Create(Name, setup);

            // Akka shuts a system down when one outgoing TLS handshake fails, as it may with a node that is dying.
            // A failure in the first phase stops that; Plumb ends its systems itself.
            CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "veto", () => Task.FromException<Akka.Done>(new OperationCanceledException()));
            return system;
        }
        catch (Exception exception) when (exception is AggregateException or AkkaException)
        {
            throw new ClusterException($"cannot listen on {network.Listen}: {exception.GetBaseException().Message}", exception);
        }
    }

    /// <summary>Where a member at that endpoint is, in the eyes of the given system.</summary>
    public static Address ToAddress(HostPort endpoint, ActorSystem system) => Address.Parse($"{Cluster.Get(system).SelfAddress.Protocol}://{Name}@{endpoint}");

    public static HostPort ToEndpoint(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>Akka's own report of a bad address is late, long, and leaves threads behind.</summary>
    private static string CheckBindable(HostPort listen)
    {
        try
        {
            IPAddress address = IPAddress.TryParse(listen.Host, out IPAddress? parsed) ? parsed : Dns.GetHostAddresses(listen.Host).OrderBy(found => found.AddressFamily).First();
            using Socket probe = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(address, listen.Port));
            return address.ToString();
        }
        catch (SocketException exception)
        {
            throw new ClusterException($"cannot listen on {listen}: {exception.Message}", exception);
        }
    }

    private static string OwnAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus == OperationalStatus.Up)
        .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
        .FirstOrDefault(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address), IPAddress.Loopback)
        .ToString();

    private static Config Configure(string role, NetworkOptions network, string bindHost, string publicHost)
    {
        // A heartbeat's interval and the downing rule's grace make up the rest of the timeout.
        long pauseMilliseconds = (long)(network.FailureTimeout - CoordinatorSideSurvives.CoordinatorGrace).TotalMilliseconds - 500;
        string logLevel = Environment.GetEnvironmentVariable("PLUMB_AKKA_LOG") is string level and ("DEBUG" or "INFO") ? level : "OFF";
        using StreamReader settings = new(typeof(ClusterSystem).Assembly.GetManifestResourceStream("akka.conf")!);
        return ConfigurationFactory.ParseString($"""
            {settings.ReadToEnd()}
            akka.loglevel = {logLevel}
            akka.remote.dot-netty.tcp.hostname = "{bindHost}"
            akka.remote.dot-netty.tcp.public-hostname = "{publicHost}"
            akka.remote.dot-netty.tcp.port = {network.Listen.Port}
            akka.remote.dot-netty.tcp.enable-ssl = {(network.Tls is null ? "off" : "on")}
            akka.cluster.roles = [{role}]
            akka.cluster.failure-detector.acceptable-heartbeat-pause = {pauseMilliseconds}ms
            """);
    }
}

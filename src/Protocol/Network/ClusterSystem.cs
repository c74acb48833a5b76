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
    // Each is also the name of that member's one actor.
    public const string CoordinatorRole = "coordinator";
    public const string NodeRole = "node";

    /// <summary>How often the actors look after their links.</summary>
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private const string Name = "plumb";

    // As akka.conf has it.
    private const long HeartbeatMilliseconds = 500;

    // Those of Akka's serializers that make objects of a type which the sender names.
    private static readonly (string Alias, int Identifier)[] RefusedSerializers =
    [
        ("json", 1),
        ("proto", 2),
        ("daemon-create", 3),
        ("akka-misc", 16),
        ("akka-system-msg", 22),
        ("reliable-delivery", 36),
    ];

    public static ActorSystem Start(string role, NetworkOptions network)
    {
        network.RequireSafe(network.Listen);
        ActorSystemSetup setup = BootstrapSetup.Create().WithConfig(Configure(role, network)).And(Serializers());
        if (network.Tls is { } tls)
            setup = setup.And(MutualTls(tls));
        try
        {
            var system = ActorSystem.Create(Name, setup);
            VetoShutdown(system);
            return system;
        }
        catch (Exception exception) when (exception is AggregateException or AkkaException)
        {
            string cause = exception.GetBaseException().Message;
            throw new ClusterException($"cannot listen on {network.Listen}: {cause}", exception);
        }
    }

    /// <summary>Where a member at that endpoint is, in the eyes of the given system.</summary>
    public static Address ToAddress(HostPort endpoint, ActorSystem system) =>
        Address.Parse($"{Cluster.Get(system).SelfAddress.Protocol}://{Name}@{endpoint}");

    public static HostPort ToEndpoint(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    private static Config Configure(string role, NetworkOptions network)
    {
        string bindHost = ListeningHosts.ToBind(network.Listen);
        string publicHost = ListeningHosts.ToAdvertise(network);

        // A heartbeat's interval and the downing rule's grace make up the rest of the timeout.
        TimeSpan untilUnreachable = network.FailureTimeout - CoordinatorSideSurvives.CoordinatorGrace;
        long pauseMilliseconds = (long)untilUnreachable.TotalMilliseconds - HeartbeatMilliseconds;

        using StreamReader settings = new(typeof(ClusterSystem).Assembly.GetManifestResourceStream("akka.conf")!);
        return ConfigurationFactory.ParseString($"""
            {settings.ReadToEnd()}
            akka.loglevel = {AkkaLogLevel()}
            akka.remote.dot-netty.tcp.hostname = "{bindHost}"
            akka.remote.dot-netty.tcp.public-hostname = "{publicHost}"
            akka.remote.dot-netty.tcp.port = {network.Listen.Port}
            akka.remote.dot-netty.tcp.enable-ssl = {(network.Tls is null ? "off" : "on")}
            akka.cluster.roles = [{role}]
            akka.cluster.failure-detector.acceptable-heartbeat-pause = {pauseMilliseconds}ms
            """);
    }

    private static string AkkaLogLevel()
    {
        string? level = Environment.GetEnvironmentVariable("PLUMB_AKKA_LOG");
        return level is "DEBUG" or "INFO" ? level : "OFF";
    }

    private static SerializationSetup Serializers() => SerializationSetup.Create(system =>
    [
        SerializerDetails.Create("plumb", new WireSerializer(system), [typeof(IWireMessage)]),
        .. RefusedSerializers.Select(refused =>
            SerializerDetails.Create(refused.Alias, new RefusingSerializer(system, refused.Identifier), [])),
    ]);

    /// <summary>Akka ignores this setup, without a word, unless enable-ssl is on as well.</summary>
    private static DotNettySslSetup MutualTls(TlsIdentity tls) => new(
        tls.Certificate,
        suppressValidation: false,
        requireMutualAuthentication: true,
        (certificate, _, _, _, _) => tls.Trusts(certificate));

    /// <summary>
    /// Akka shuts a system down when one outgoing TLS handshake fails, as it may with a node that is dying.
    /// A failure in the first phase stops that; Plumb ends its systems itself.
    /// </summary>
    private static void VetoShutdown(ActorSystem system) => CoordinatedShutdown.Get(system).AddTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind,
        "veto",
        () => Task.FromException<Akka.Done>(new OperationCanceledException()));
}

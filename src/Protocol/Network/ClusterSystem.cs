using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Configuration;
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

    // Heartbeats are most of what an idle member does. A short failure timeout needs them more often.
    private const long LongestHeartbeatMilliseconds = 1000;
    private const int FewestHeartbeatsInTimeout = 8;

    // Those of Akka's serializers that make objects of a type which the sender names. akka.conf has one more.
    private static readonly (string Alias, int Identifier)[] RefusedSerializers =
    [
        ("proto", 2),
        ("daemon-create", 3),
        ("akka-misc", 16),
        ("akka-system-msg", 22),
        ("reliable-delivery", 36),
    ];

    public static ActorSystem Start(string role, NetworkOptions network)
    {
        network.RequireSafe(network.Listen);
        string publicHost = ListeningHosts.ToAdvertise(network);
        Socket listener = ListeningHosts.Open(network.Listen);
        int port = ((IPEndPoint)listener.LocalEndPoint!).Port;
        SocketTransport.Settings transport = new(listener, new(publicHost, port), network.Tls);
        ActorSystemSetup setup = BootstrapSetup.Create()
            .WithConfig(Configure(role, network))
            .And(Serializers())
            .And(transport);
        try
        {
            var system = ActorSystem.Create(Name, setup);
            VetoShutdown(system);
            if (role == CoordinatorRole)
                FormCluster(Cluster.Get(system));
            return system;
        }
        catch (Exception exception) when (exception is AggregateException or AkkaException)
        {
            transport.Close();
            string cause = exception.GetBaseException().Message;
            throw new ClusterException($"cannot listen on {network.Listen}: {cause}", exception);
        }
    }

    /// <summary>Where a member at that endpoint is, in the eyes of the given system.</summary>
    public static Address ToAddress(HostPort endpoint, ActorSystem system) =>
        Address.Parse($"{Cluster.Get(system).SelfAddress.Protocol}://{Name}@{endpoint}");

    public static HostPort ToEndpoint(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>Before anyone learns the address: a node that asks too early must wait to ask again.</summary>
    private static void FormCluster(Cluster cluster) => cluster.Join(cluster.SelfAddress);

    private static Config Configure(string role, NetworkOptions network)
    {
        long timeoutMilliseconds = (long)network.FailureTimeout.TotalMilliseconds;
        long heartbeatMilliseconds =
            Math.Min(LongestHeartbeatMilliseconds, timeoutMilliseconds / FewestHeartbeatsInTimeout);

        // A heartbeat's interval and the downing rule's grace make up the rest of the timeout.
        TimeSpan untilUnreachable = network.FailureTimeout - CoordinatorSideSurvives.CoordinatorGrace;
        long pauseMilliseconds = (long)untilUnreachable.TotalMilliseconds - heartbeatMilliseconds;

        using StreamReader settings = new(typeof(ClusterSystem).Assembly.GetManifestResourceStream("akka.conf")!);
        return ConfigurationFactory.ParseString($"""
            {settings.ReadToEnd()}
            akka.loglevel = {AkkaLogLevel()}
            akka.cluster.roles = [{role}]
            akka.cluster.failure-detector.heartbeat-interval = {heartbeatMilliseconds}ms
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

    /// <summary>
    /// Akka shuts down the system of a member that leaves. A failure in the first phase stops that; Plumb ends its
    /// systems itself.
    /// </summary>
    private static void VetoShutdown(ActorSystem system) => CoordinatedShutdown.Get(system).AddTask(
        CoordinatedShutdown.PhaseBeforeServiceUnbind,
        "veto",
        () => Task.FromException<Akka.Done>(new OperationCanceledException()));
}

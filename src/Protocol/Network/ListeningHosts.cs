using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Plumb.Protocol;

/// <summary>The address that a member binds, and the host by which the others know it.</summary>
internal static class ListeningHosts
{
    /// <summary>Tries it first: Akka's own report of a bad address is late, long, and leaves threads behind.</summary>
    public static string ToBind(HostPort listen)
    {
        try
        {
            IPAddress address = listen.Resolve();
            using Socket probe = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(address, listen.Port));
            return address.ToString();
        }
        catch (SocketException exception)
        {
            throw new ClusterException($"cannot listen on {listen}: {exception.Message}", exception);
        }
    }

    public static string ToAdvertise(NetworkOptions network)
    {
        if (network.Advertise is { } given)
            return given;
        return network.Listen.IsWildcard ? FirstOutwardAddress().ToString() : network.Listen.Host;
    }

    private static IPAddress FirstOutwardAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus == OperationalStatus.Up)
        .SelectMany(card => card.GetIPProperties().UnicastAddresses)
        .Select(unicast => unicast.Address)
        .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
        .FirstOrDefault(IPAddress.Loopback);
}

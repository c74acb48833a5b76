using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Plumb.Protocol;

/// <summary>The address that a member binds, and the host by which the others know it.</summary>
internal static class ListeningHosts
{
    /// <param name="remark">What an error says after the address.</param>
    public static Socket Open(HostPort listen, string remark = "")
    {
        Socket? listener = null;
        try
        {
            IPAddress address = listen.Resolve();
            listener = new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.Equals(IPAddress.IPv6Any))
                listener.DualMode = true;
            listener.Bind(new IPEndPoint(address, listen.Port));
            listener.Listen();
            return listener;
        }
        catch (SocketException exception)
        {
            listener?.Dispose();
            throw new ClusterException($"cannot listen on {listen}{remark}: {exception.Message}", exception);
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

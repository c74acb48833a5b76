using System.Net;
using System.Net.Sockets;

namespace Plumb.Protocol;

/// <summary>
/// Debian's /etc/hosts gives a machine's own name the address 127.0.1.1. Whoever listens there is out of reach of other
/// machines, though the name works on all of them. That is right for a cluster on one machine, so it is only a warning.
/// </summary>
internal static class LoopbackNames
{
    /// <summary>The warning for a member's --listen, or null.</summary>
    public static string? OfListen(HostPort listen) =>
        Warn("--listen", listen, $"--listen 0.0.0.0:{listen.Port} --advertise {listen.Host}");

    /// <summary>For a node without --listen, which listens on the address that leads to its coordinator.</summary>
    public static string? OfJoin(HostPort coordinator) =>
        Warn("--join", coordinator, $"--listen 0.0.0.0:0 --advertise {coordinator.Host}");

    public static string? OfHttp(HostPort http) =>
        Warn("--http", http, $"--http 0.0.0.0:{http.Port} --allow-host {http.Host}");

    private static string? Warn(string flag, HostPort given, string remedy)
    {
        bool saysLoopback = given.IsLoopback || given.Host.Split('.', '-').Contains("localhost");
        if (saysLoopback || TryResolve(given) is not { } address || !IPAddress.IsLoopback(address))
            return null;
        return $"{flag} {given}: on this machine that name means {address}, a loopback address, "
            + $"so other machines cannot connect to this process. If they must, give {remedy}, "
            + "or correct the name's line in /etc/hosts";
    }

    /// <summary>Whoever goes on to use an unknown name reports that.</summary>
    private static IPAddress? TryResolve(HostPort given)
    {
        try
        {
            return given.Resolve();
        }
        catch (SocketException)
        {
            return null;
        }
    }
}

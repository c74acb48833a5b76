using System.Net;
using System.Net.Sockets;

namespace Plumb.Cli.Tests;

internal static class FreePort
{
    // Below the range from which the system picks, so that no outgoing connection takes a port before its server does.
    private const int First = 12_000;
    private const int Count = 20_000;
    private static int _next = Random.Shared.Next(Count);

    /// <summary>A loopback port that nothing listens on, and that this process hands out only once.</summary>
    public static int Take()
    {
        for (var attempt = 0; attempt < Count; attempt++)
        {
            var port = First + (Interlocked.Increment(ref _next) % Count);
            using Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }

        throw new InvalidOperationException("No loopback port is free.");
    }
}

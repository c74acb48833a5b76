using System.Globalization;
using System.Net;

namespace Plumb.Protocol;

/// <summary>A host name or address, and a port. Port 0 asks for a free one.</summary>
internal sealed record HostPort(string Host, int Port)
{
    public static HostPort FreeLoopback { get; } = new("127.0.0.1", 0);

    public bool IsLoopback => IPAddress.TryParse(Host, out IPAddress? address) && IPAddress.IsLoopback(address);

    public bool IsWildcard => Host is "0.0.0.0" or "::";

    /// <summary>
    /// Reads HOST:PORT or [IPV6]:PORT. "localhost" becomes 127.0.0.1, since Akka tells nodes apart by the text of
    /// their address.
    /// </summary>
    public static HostPort Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        string host = colon < 0 ? "" : text[..colon].Trim('[', ']').ToLowerInvariant();
        ReadOnlySpan<char> digits = text.AsSpan(colon + 1);
        bool hasHost = Uri.CheckHostName(host) != UriHostNameType.Unknown;
        bool hasPort = ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port);
        if (!hasHost || !hasPort)
        {
            throw new InvalidInputException(
                $"'{text}' is not an address of the form HOST:PORT, such as 127.0.0.1:7401");
        }

        return new(host == "localhost" ? "127.0.0.1" : host, port);
    }

    /// <summary>Of a name's addresses, IPv4 comes first.</summary>
    /// <exception cref="System.Net.Sockets.SocketException">The name is not known.</exception>
    public IPAddress Resolve() => IPAddress.TryParse(Host, out IPAddress? literal)
        ? literal
        : Dns.GetHostAddresses(Host).OrderBy(found => found.AddressFamily).First();

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}

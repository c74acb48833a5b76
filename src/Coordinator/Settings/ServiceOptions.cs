using System.Net;
using Plumb.Protocol;

namespace Plumb.Coordinator.Settings;

/// <summary>What <c>plumb coordinator</c> is started with.</summary>
internal sealed record ServiceOptions(HostPort Http, NetworkOptions Network)
{
    /// <summary>Among the host names, it lets every name pass.</summary>
    public const string AnyHost = "*";

    public string? StateDirectory { get; init; }

    public string? DataRoot { get; init; }

    public string? Token { get; init; }

    /// <summary>More names for the Host check.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    public TimeSpan WorkerWait { get; init; } = TimeSpan.FromSeconds(60);

    public ServiceLimits Limits { get; init; } = new();

    public bool UsesHttps => Network.Tls is not null;

    private bool HasTokenAndTls => Token is not null && UsesHttps;

    /// <summary>Throws for a set-up that would open the data to the network unasked.</summary>
    public void RequireSafe()
    {
        if (Token is not null && !Token.All(IsVisibleAscii))
            throw new InvalidInputException("PLUMB_TOKEN may hold only printable ASCII characters, and no spaces");

        bool mayListen = Http.IsLoopback || HasTokenAndTls || Network.Insecure;
        if (!mayListen)
        {
            throw new InvalidInputException(
                $"{Http} is not a loopback address, so it needs {MissingProtection()}, "
                + "or --insecure on a network you trust");
        }

        Network.RequireSafe(Network.Listen);
    }

    /// <summary>What in the addresses is likely to be a mistake.</summary>
    public IEnumerable<string> Warnings() =>
        new[] { LoopbackNames.OfListen(Network.Listen), LoopbackNames.OfHttp(Http) }.OfType<string>();

    /// <summary>The names that a request's Host header may give.</summary>
    public IEnumerable<string> HostNames()
    {
        // A page on a re-pointed name has neither the token nor the certificate.
        if (HasTokenAndTls)
            return [AnyHost];
        if (Http.IsLoopback)
            return AllowedHosts;

        string advertised = Network.Advertise ?? Network.Listen.Host;
        return [.. AllowedHosts, Http.Host, advertised, Dns.GetHostName()];
    }

    private static bool IsVisibleAscii(char letter) => letter is > ' ' and <= '~';

    private string MissingProtection()
    {
        const string AToken = "a token (PLUMB_TOKEN)";
        const string Tls = "TLS (--tls DIR, see 'plumb certs')";
        if (Token is not null)
            return Tls;
        return UsesHttps ? AToken : $"{AToken} and {Tls}";
    }
}

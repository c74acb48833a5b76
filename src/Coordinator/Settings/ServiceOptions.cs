using Plumb.Protocol;

namespace Plumb.Coordinator.Settings;

/// <summary>What <c>plumb coordinator</c> is started with.</summary>
internal sealed record ServiceOptions(HostPort Http, NetworkOptions Network)
{
    public string? StateDirectory { get; init; }

    public string? DataRoot { get; init; }

    public string? Token { get; init; }

    /// <summary>More names for the Host check.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    public TimeSpan WorkerWait { get; init; } = TimeSpan.FromSeconds(60);

    public ServiceLimits Limits { get; init; } = new();

    public bool UsesHttps => Network.Tls is not null;

    /// <summary>Throws for a set-up that would open the data to the network unasked.</summary>
    public void RequireSafe()
    {
        if (Token is not null && !Token.All(letter => letter is > ' ' and <= '~'))
            throw new InvalidInputException("PLUMB_TOKEN may hold only printable ASCII characters, and no spaces");
        if (!Http.IsLoopback && !Network.Insecure && (Token is null || Network.Tls is null))
        {
            string missing = Token is not null ? "TLS (--tls DIR, see 'plumb certs')" : Network.Tls is not null ? "a token (PLUMB_TOKEN)" : "a token (PLUMB_TOKEN) and TLS (--tls DIR, see 'plumb certs')";
            throw new InvalidInputException($"{Http} is not a loopback address, so it needs {missing}, or --insecure on a network you trust");
        }

        Network.RequireSafe(Network.Listen);
    }

    /// <summary>A page on a re-pointed name has neither the token nor the certificate, so with both any name will do.</summary>
    public IEnumerable<string> HostNames() =>
        UsesHttps && Token is not null ? ["*"]
        : Http.IsLoopback ? AllowedHosts
        : [.. AllowedHosts, Http.Host, Network.Advertise ?? Network.Listen.Host, System.Net.Dns.GetHostName()];
}

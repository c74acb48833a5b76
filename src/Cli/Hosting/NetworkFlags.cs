using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Protocol;

namespace Plumb.Cli.Hosting;

/// <summary>The options with which a coordinator and a node talk to each other.</summary>
internal sealed class NetworkFlags
{
    private readonly Option<string?> _listen;

    private readonly Option<string?> _advertise = Flag.Text(
        "--advertise", "HOST", "The name or address by which other members reach this one, if not that of --listen.");

    private readonly Option<string?> _bulkPort = Flag.Text(
        "--bulk-port", "PORT", "The port for matrices and results, on the host of --listen. Default: a free one.");

    private readonly Option<string?> _tls = Flag.Text(
        "--tls", "DIR", "The folder of certificates from 'plumb certs'. Any address but loopback needs it.");

    private readonly Option<bool> _insecure = new("--insecure")
    {
        Description = "Allow any address without TLS. Whoever reaches the port can then read and change the data.",
    };

    private readonly Option<double?> _failureTimeout = new("--failure-timeout")
    {
        HelpName = "SECONDS",
        Description = "The silence after which a member counts as lost. Default: 8.",
    };

    public NetworkFlags(Command command, string listenDefault)
    {
        _listen = Flag.Text(
            "--listen", "HOST:PORT", $"The address for traffic within the cluster. Default: {listenDefault}.");
        foreach (Option option in (Option[])[_listen, _bulkPort, _advertise, _tls, _insecure, _failureTimeout])
            command.Add(option);
    }

    public NetworkOptions Read(ParseResult parsed, HostPort defaultListen)
    {
        NetworkOptions options = new(parsed.GetValue(_listen) is { } listen ? HostPort.Parse(listen) : defaultListen)
        {
            Advertise = parsed.GetValue(_advertise) is { } host ? BareHost(host) : null,
            BulkPort = (int?)parsed.Whole(_bulkPort, 0, ushort.MaxValue) ?? 0,
            Tls = parsed.GetValue(_tls) is { } folder ? TlsIdentity.Load(folder) : null,
            Insecure = parsed.GetValue(_insecure),
        };
        return parsed.GetValue(_failureTimeout) switch
        {
            null => options,
            double seconds and >= 2 and <= 3600 => options with { FailureTimeout = TimeSpan.FromSeconds(seconds) },
            _ => throw new InvalidInputException("--failure-timeout must be from 2 to 3600 seconds"),
        };
    }

    /// <summary>The host, spelled as the one of --listen would be.</summary>
    private static string BareHost(string host)
    {
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown)
            throw new InvalidInputException($"--advertise takes a host without a port, not '{host}'");
        return HostPort.Parse($"{host}:0").Host;
    }
}

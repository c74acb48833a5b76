using System.CommandLine;
using Plumb.Cli.Shell;
using Plumb.Protocol;

namespace Plumb.Cli.Hosting;

/// <summary><c>plumb certs</c>.</summary>
internal static class CertsCommand
{
    /// <summary>Ten years.</summary>
    private const int MaxDays = 3650;

    public static Command Create(Terminal terminal)
    {
        Argument<string> folder = new("DIR")
        {
            Description = "Where the certificates go. If it has an authority already, that signs a new certificate.",
        };
        Option<string[]> hosts = new("--host")
        {
            HelpName = "NAME",
            Description = "A name or address by which clients reach the coordinator. May be repeated. "
                + "Loopback is always included.",
        };
        Option<string?> days = Flag.Text("--days", "N", "How long the certificate lasts. Default: 825.");
        Command command = new("certs", "Make the certificates for a cluster's mutual TLS and its HTTPS.")
        {
            folder, hosts, days,
        };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(folder),
            parsed.GetValue(hosts) ?? [],
            (int?)parsed.Whole(days, 1, MaxDays) ?? Certificates.DefaultDays,
            terminal));
        return command.WithExamples("plumb certs certs --host head.example.org --host 10.0.0.5");
    }

    private static void Run(string folder, string[] hosts, int days, Terminal terminal)
    {
        DateTimeOffset expiry = Certificates.Issue(folder, hosts, days);
        terminal.Error.WriteLine($"{folder}: certificates valid until {expiry:yyyy-MM-dd}.");
        terminal.Error.WriteLine(
            $"Copy {TlsIdentity.AuthorityFile}, {TlsIdentity.CertificateFile} and {TlsIdentity.KeyFile} "
            + "to the coordinator and each node, for --tls DIR.");
        terminal.Error.WriteLine(
            $"Clients need only {TlsIdentity.AuthorityFile}. "
            + $"Keep {Certificates.AuthorityKeyFile} to yourself: it signs renewals.");
    }
}

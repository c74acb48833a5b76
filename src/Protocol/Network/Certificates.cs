using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Protocol;

/// <summary>Makes the folder that <see cref="TlsIdentity"/> reads.</summary>
internal static class Certificates
{
    public const string AuthorityKeyFile = "ca.key";

    private const int AuthorityYears = 20;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>An authority that is there is kept, so that members can get the new certificate one at a time. Returns when it expires.</summary>
    public static DateTimeOffset Issue(string folder, IEnumerable<string> hosts, int days)
    {
        X509Extension names = Names([.. hosts, "localhost", "127.0.0.1", "::1"]);

        // Backdated, for machines whose clocks are behind.
        DateTimeOffset start = DateTimeOffset.UtcNow.AddDays(-1);
        Directory.CreateDirectory(folder);
        using X509Certificate2 authority = File.Exists(Path.Combine(folder, TlsIdentity.AuthorityFile)) ? ReadAuthority(folder) : CreateAuthority(folder, start);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = Request("CN=Plumb cluster member", key, X509KeyUsageFlags.DigitalSignature);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerAuthentication), new Oid(ClientAuthentication)], critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        request.CertificateExtensions.Add(names);
        DateTimeOffset expiry = start.AddDays(days + 1);
        if (expiry > authority.NotAfter)
            throw new InvalidInputException($"{folder}: its authority expires on {authority.NotAfter:yyyy-MM-dd}; ask for fewer --days, or start a new folder");
        using X509Certificate2 certificate = request.Create(authority, start < authority.NotBefore ? authority.NotBefore : start, expiry, RandomNumberGenerator.GetBytes(16));
        Write(folder, (TlsIdentity.KeyFile, key.ExportPkcs8PrivateKeyPem()), (TlsIdentity.CertificateFile, certificate.ExportCertificatePem()));
        return expiry;
    }

    private static X509Extension Names(IEnumerable<string> hosts)
    {
        SubjectAlternativeNameBuilder names = new();
        foreach (string host in hosts.Distinct())
        {
            if (Uri.CheckHostName(host.StartsWith("*.", StringComparison.Ordinal) ? host[2..] : host) == UriHostNameType.Dns)
                names.AddDnsName(host);
            else if (IPAddress.TryParse(host, out IPAddress? address))
                names.AddIpAddress(address);
            else
                throw new InvalidInputException($"--host takes a host name or an address without a port, not '{host}'");
        }

        return names.Build();
    }

    private static X509Certificate2 CreateAuthority(string folder, DateTimeOffset start)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = Request($"CN=Plumb cluster authority {RandomNumberGenerator.GetHexString(8)}", key, X509KeyUsageFlags.KeyCertSign);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        X509Certificate2 authority = request.CreateSelfSigned(start, start.AddYears(AuthorityYears));
        Write(folder, (AuthorityKeyFile, key.ExportPkcs8PrivateKeyPem()), (TlsIdentity.AuthorityFile, authority.ExportCertificatePem()));
        return authority;
    }

    private static X509Certificate2 ReadAuthority(string folder)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(Path.Combine(folder, TlsIdentity.AuthorityFile), Path.Combine(folder, AuthorityKeyFile));
        }
        catch (Exception exception) when (exception is IOException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException($"{folder}: it has a {TlsIdentity.AuthorityFile} without a matching {AuthorityKeyFile}; name the folder that has both, or a new one", exception);
        }
    }

    private static CertificateRequest Request(string subject, ECDsa key, X509KeyUsageFlags usage)
    {
        CertificateRequest request = new(subject, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    /// <summary>Both are written before either takes its name. A key is its owner's alone from the start.</summary>
    private static void Write(string folder, params (string Name, string Pem)[] files)
    {
        foreach ((string name, string pem) in files)
        {
            FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (name.EndsWith(".key", StringComparison.Ordinal) && !OperatingSystem.IsWindows())
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.Delete(Draft(name));
            using StreamWriter writer = new(Draft(name), options);
            writer.Write(pem + "\n");
        }

        foreach ((string name, _) in files)
            File.Move(Draft(name), Path.Combine(folder, name), overwrite: true);

        string Draft(string name) => Path.Combine(folder, name + ".new");
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Protocol;

/// <summary>Makes the folder that <see cref="TlsIdentity"/> reads.</summary>
internal static class Certificates
{
    public const string AuthorityKeyFile = "ca.key";

    /// <summary>The longest life of a server's certificate that Apple's systems allow.</summary>
    public const int DefaultDays = 825;

    // The authority outlasts many renewals, since all members would have to change it at once.
    private const int AuthorityYears = 20;

    // For machines whose clocks are behind.
    private const int BackdatedDays = 1;

    private const int SerialNumberBytes = 16;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>
    /// Writes the members' certificate, and returns when it expires. An authority that is there is kept,
    /// so that members can get the new certificate one at a time.
    /// </summary>
    public static DateTimeOffset Issue(string folder, IEnumerable<string> hosts, int days)
    {
        X509Extension names = AlternativeNames([.. hosts, "localhost", "127.0.0.1", "::1"]);
        DateTimeOffset start = DateTimeOffset.UtcNow.AddDays(-BackdatedDays);
        Directory.CreateDirectory(folder);
        bool hasAuthority = File.Exists(Path.Combine(folder, TlsIdentity.AuthorityFile));
        using X509Certificate2 authority = hasAuthority ? ReadAuthority(folder) : CreateAuthority(folder, start);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = MemberRequest(key, authority, names);

        // A certificate's life must lie within its authority's.
        DateTimeOffset expiry = Expiry(start, days);
        if (expiry > authority.NotAfter)
        {
            throw new InvalidInputException(
                $"{folder}: its authority expires on {authority.NotAfter:yyyy-MM-dd}; "
                + "ask for fewer --days, or start a new folder");
        }

        if (start < authority.NotBefore)
            start = authority.NotBefore;

        byte[] serialNumber = RandomNumberGenerator.GetBytes(SerialNumberBytes);
        using X509Certificate2 certificate = request.Create(authority, start, expiry, serialNumber);
        Write(
            folder,
            (TlsIdentity.KeyFile, key.ExportPkcs8PrivateKeyPem()),
            (TlsIdentity.CertificateFile, certificate.ExportCertificatePem()));
        return expiry;
    }

    /// <summary>Apple's limit counts the backdated time, and both the first second and the last.</summary>
    private static DateTimeOffset Expiry(DateTimeOffset start, int days)
    {
        int wholeLife = days == DefaultDays ? days : days + BackdatedDays;
        return start.AddDays(wholeLife).AddSeconds(-1);
    }

    private static X509Extension AlternativeNames(IEnumerable<string> hosts)
    {
        SubjectAlternativeNameBuilder names = new();
        foreach (string host in hosts.Distinct())
        {
            string withoutWildcard = host.StartsWith("*.", StringComparison.Ordinal) ? host[2..] : host;
            if (Uri.CheckHostName(withoutWildcard) == UriHostNameType.Dns)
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
        string subject = $"CN=Plumb cluster authority {RandomNumberGenerator.GetHexString(8)}";
        CertificateRequest request = NewRequest(subject, key, X509KeyUsageFlags.KeyCertSign);
        request.CertificateExtensions.Add(
            X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        X509Certificate2 authority = request.CreateSelfSigned(start, start.AddYears(AuthorityYears));
        Write(
            folder,
            (AuthorityKeyFile, key.ExportPkcs8PrivateKeyPem()),
            (TlsIdentity.AuthorityFile, authority.ExportCertificatePem()));
        return authority;
    }

    private static X509Certificate2 ReadAuthority(string folder)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(
                Path.Combine(folder, TlsIdentity.AuthorityFile),
                Path.Combine(folder, AuthorityKeyFile));
        }
        catch (Exception exception) when (exception is IOException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{folder}: it has a {TlsIdentity.AuthorityFile} without a matching {AuthorityKeyFile}; "
                + "name the folder that has both, or a new one",
                exception);
        }
    }

    /// <summary>Every member both accepts connections and makes them, so it is a server and a client.</summary>
    private static CertificateRequest MemberRequest(ECDsa key, X509Certificate2 authority, X509Extension names)
    {
        CertificateRequest request = NewRequest("CN=Plumb cluster member", key, X509KeyUsageFlags.DigitalSignature);
        OidCollection usages = [new Oid(ServerAuthentication), new Oid(ClientAuthentication)];
        var issuer = X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            authority,
            includeKeyIdentifier: true,
            includeIssuerAndSerial: false);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(usages, critical: false));
        request.CertificateExtensions.Add(issuer);
        request.CertificateExtensions.Add(names);
        return request;
    }

    private static CertificateRequest NewRequest(string subject, ECDsa key, X509KeyUsageFlags usage)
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

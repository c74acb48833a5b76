using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Protocol;

/// <summary>What a member shows of itself, as a server and as a client, and whom it trusts.</summary>
/// <param name="Chain">Its certificate with the key, and the intermediates that lead to an authority.</param>
/// <param name="Authorities">The cluster's own. The machine's trusted roots count for nothing.</param>
internal sealed record TlsIdentity(SslStreamCertificateContext Chain, X509Certificate2Collection Authorities)
{
    // The names of a Kubernetes TLS secret.
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    public X509Certificate2 Certificate => Chain.TargetCertificate;

    public static TlsIdentity Load(string folder)
    {
        try
        {
            X509Certificate2Collection authorities = ReadAll(folder, AuthorityFile);
            X509Certificate2Collection issuers = [.. ReadAll(folder, CertificateFile).Skip(1), .. authorities];
            var chain = SslStreamCertificateContext.Create(ReadCertificate(folder), issuers, offline: true);
            TlsIdentity identity = new(chain, authorities);
            if (identity.Trusts(identity.Certificate))
                return identity;
            throw new InvalidInputException(
                $"{folder}: {CertificateFile} has expired, or was not signed by {AuthorityFile}, "
                + "or lacks an intermediate certificate after its own");
        }
        catch (Exception exception) when (IsUnreadable(exception))
        {
            throw new InvalidInputException(
                $"{folder}: cannot read {AuthorityFile}, {CertificateFile} and {KeyFile}, "
                + $"which 'plumb certs' makes: {exception.Message}",
                exception);
        }
    }

    /// <summary>For a connection that this member accepts from another.</summary>
    public SslServerAuthenticationOptions ServerOptions() => new()
    {
        ServerCertificateContext = Chain,
        ClientCertificateRequired = true,
        CertificateChainPolicy = Policy(),
        RemoteCertificateValidationCallback = IsMember,

        // A resumed session does not show the other end's intermediates again.
        AllowTlsResume = false,
    };

    /// <summary>For a connection that this member makes to another.</summary>
    public SslClientAuthenticationOptions ClientOptions() => new()
    {
        TargetHost = "",
        ClientCertificateContext = Chain,
        CertificateChainPolicy = Policy(),
        RemoteCertificateValidationCallback = IsMember,
        AllowTlsResume = false,
    };

    /// <summary>Whether it leads to an authority, by this member's intermediates or those that came with it.</summary>
    public bool Trusts(X509Certificate2? certificate, X509Certificate2Collection? intermediates = null)
    {
        if (certificate is null)
            return false;
        using X509Chain chain = new() { ChainPolicy = Policy() };
        chain.ChainPolicy.ExtraStore.AddRange(Chain.IntermediateCertificates.ToArray());
        chain.ChainPolicy.ExtraStore.AddRange(intermediates ?? []);
        return chain.Build(certificate);
    }

    private static X509Certificate2 ReadCertificate(string folder)
    {
        using var pem = X509Certificate2.CreateFromPemFile(
            Path.Combine(folder, CertificateFile),
            Path.Combine(folder, KeyFile));

        // Windows refuses a key for TLS that was read from PEM.
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    }

    private static X509Certificate2Collection ReadAll(string folder, string file)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(Path.Combine(folder, file));
        return certificates.Count > 0 ? certificates : throw new CryptographicException($"{file} has no certificate");
    }

    private static bool IsUnreadable(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException;

    /// <summary>Members share a certificate, so its host names say nothing about them.</summary>
    private bool IsMember(object sender, X509Certificate? certificate, X509Chain? shown, SslPolicyErrors errors) =>
        Trusts(certificate as X509Certificate2, shown?.ChainPolicy.ExtraStore);

    private X509ChainPolicy Policy()
    {
        X509ChainPolicy policy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(Authorities);
        return policy;
    }
}

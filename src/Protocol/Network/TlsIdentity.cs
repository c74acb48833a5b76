using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Protocol;

/// <summary>
/// A member's certificate with its key, good for server and client, and the one authority that the cluster trusts.
/// </summary>
internal sealed record TlsIdentity(X509Certificate2 Certificate, X509Certificate2 Authority)
{
    // The names of a Kubernetes TLS secret.
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    public static TlsIdentity Load(string folder)
    {
        try
        {
            TlsIdentity identity = new(ReadCertificate(folder), ReadAuthority(folder));
            if (identity.Trusts(identity.Certificate))
                return identity;
            throw new InvalidInputException(
                $"{folder}: {CertificateFile} has expired, or was not signed by {AuthorityFile}");
        }
        catch (Exception exception) when (IsUnreadable(exception))
        {
            throw new InvalidInputException(
                $"{folder}: cannot read {AuthorityFile}, {CertificateFile} and {KeyFile}, "
                + $"which 'plumb certs' makes: {exception.Message}",
                exception);
        }
    }

    /// <summary>Whether the cluster's own authority signed it. The machine's trusted roots count for nothing.</summary>
    public bool Trusts(X509Certificate2? certificate)
    {
        if (certificate is null)
            return false;
        using X509Chain chain = new();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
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

    private static X509Certificate2 ReadAuthority(string folder) =>
        X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, AuthorityFile)));

    private static bool IsUnreadable(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException;
}

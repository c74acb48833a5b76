using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Tests;

/// <summary>An organisation's own authority: a root, or an intermediate below one.</summary>
internal sealed class TestAuthority
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UtcNow.AddDays(-1);
    private static readonly DateTimeOffset End = Start.AddDays(30);

    private readonly X509Certificate2 _certificate;

    // From this authority up, without the root.
    private readonly string _intermediates = "";

    public TestAuthority(TestAuthority parent = null)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new($"CN={Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        _certificate = parent?.Sign(request).CopyWithPrivateKey(key) ?? request.CreateSelfSigned(Start, End);
        if (parent is not null)
            _intermediates = Pem + parent._intermediates;
    }

    public string Pem => _certificate.ExportCertificatePem() + "\n";

    /// <summary>Makes a folder for --tls, whose certificate is for 127.0.0.1, and returns it.</summary>
    public string Issue(string folder, params TestAuthority[] trusted)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new("CN=member", key, HashAlgorithmName.SHA256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "tls.key"), key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(Path.Combine(folder, "tls.crt"), $"{Sign(request).ExportCertificatePem()}\n{_intermediates}");
        File.WriteAllText(Path.Combine(folder, "ca.crt"), string.Concat(trusted.Select(root => root.Pem)));
        return folder;
    }

    private X509Certificate2 Sign(CertificateRequest request) =>
        request.Create(_certificate, Start, End, RandomNumberGenerator.GetBytes(8));
}

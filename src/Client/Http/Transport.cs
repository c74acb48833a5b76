using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Plumb.Client.Http;

/// <summary>The way to a coordinator: its URL, the token and the authority to trust.</summary>
internal static class Transport
{
    /// <summary>The authority's certificate, in a folder of a cluster's certificates.</summary>
    private const string AuthorityFile = "ca.crt";

    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(10);

    /// <summary>A bare HOST:PORT means plain HTTP.</summary>
    public static Uri ParseUrl(string address, ClientNames names)
    {
        string full = address.Contains("://", StringComparison.Ordinal) ? address : $"http://{address}";
        _ = Uri.TryCreate(full.TrimEnd('/') + "/", UriKind.Absolute, out Uri? url);
        if (url is { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
            return url;
        throw new InvalidInputException($"{names.Address} takes a URL such as http://127.0.0.1:7400, not '{address}'");
    }

    /// <summary>An empty token or path counts as none.</summary>
    public static HttpClient Open(Uri url, string? token, string? authorityPath, ClientNames names)
    {
        token = token?.Trim() ?? "";
        if (!token.All(letter => letter is > ' ' and <= '~'))
            throw new InvalidInputException($"{names.Token} may hold only printable ASCII characters, and no spaces");

        SocketsHttpHandler handler = new()
        {
            // A proxy's own loopback is not this machine's, and it would see the token.
            UseProxy = !url.IsLoopback,
            AllowAutoRedirect = false,
            UseCookies = false,
            ConnectTimeout = ConnectPatience,
        };
        if (url.Scheme == Uri.UriSchemeHttps && !string.IsNullOrEmpty(authorityPath))
            handler.SslOptions = TrustingOnly(ReadAuthorities(authorityPath, names));
        HttpClient client = new(handler) { BaseAddress = url, Timeout = Timeout.InfiniteTimeSpan };
        if (token.Length > 0)
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return client;
    }

    /// <summary>The cause of a failed exchange, with the likely cure.</summary>
    public static string Explain(Exception error, Uri url, ClientNames names)
    {
        if (error is OperationCanceledException)
            return "it does not answer";
        Exception cause = error.GetBaseException();
        bool isDistrusted = cause is AuthenticationException
            && cause.Message.Contains("certificate", StringComparison.Ordinal);
        string cure = (error as HttpRequestException)?.HttpRequestError switch
        {
            HttpRequestError.SecureConnectionError when isDistrusted =>
                $"; {names.Authority} must name the cluster's {AuthorityFile}, and the certificate this host",
            HttpRequestError.SecureConnectionError => "; if it has no TLS, use http://",
            HttpRequestError.ResponseEnded when url.Scheme == Uri.UriSchemeHttp =>
                $"; give its {names.HttpPort}, with https:// if it has TLS",
            _ => "",
        };
        return cause.Message.TrimEnd('.') + cure;
    }

    private static X509Certificate2Collection ReadAuthorities(string path, ClientNames names)
    {
        try
        {
            string file = Directory.Exists(path) ? Path.Combine(path, AuthorityFile) : path;
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(file);
            return authorities.Count > 0 ? authorities : throw new CryptographicException("it has none in PEM form");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InvalidInputException(
                $"{names.Authority}: {path} is not a certificate that can be read: {error.Message}", error);
        }
    }

    private static SslClientAuthenticationOptions TrustingOnly(X509Certificate2Collection authorities)
    {
        X509ChainPolicy policy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return new() { CertificateChainPolicy = policy };
    }
}

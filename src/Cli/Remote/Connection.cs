using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Plumb.Cli.Shell;

namespace Plumb.Cli.Remote;

/// <summary>How the command reaches a coordinator: its URL, the token and the authority to trust.</summary>
internal static class Connection
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(10);

    /// <summary>A bare HOST:PORT means plain HTTP.</summary>
    public static Uri ParseUrl(string text)
    {
        string full = text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}";
        return Uri.TryCreate(full.TrimEnd('/') + "/", UriKind.Absolute, out Uri? url) && url is { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" }
            ? url
            : throw new CommandException(ExitCode.BadInput, $"--cluster takes a URL such as http://127.0.0.1:7400, not '{text}'");
    }

    public static HttpClient Open(Uri url, Terminal terminal)
    {
        string? token = terminal.Variable("PLUMB_TOKEN")?.Trim();
        if (token?.All(letter => letter is > ' ' and <= '~') == false)
            throw new CommandException(ExitCode.BadInput, "PLUMB_TOKEN may hold only printable ASCII characters, and no spaces");

        // A proxy's own loopback is not this machine's, and it would see the token.
        SocketsHttpHandler handler = new() { UseProxy = !url.IsLoopback, AllowAutoRedirect = false, UseCookies = false, ConnectTimeout = ConnectPatience };
        if (url.Scheme == Uri.UriSchemeHttps && terminal.Variable("PLUMB_CA") is { Length: > 0 } authority)
            handler.SslOptions = Trusting(authority);
        HttpClient client = new(handler) { BaseAddress = url, Timeout = Timeout.InfiniteTimeSpan };
        if (!string.IsNullOrEmpty(token))
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return client;
    }

    /// <summary>The cause of a failed exchange, with the likely cure.</summary>
    public static string Explain(Exception error, Uri url)
    {
        Exception cause = error.GetBaseException();
        string hint = error switch
        {
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } when cause is AuthenticationException && cause.Message.Contains("certificate", StringComparison.Ordinal)
                => "; PLUMB_CA must name the cluster's ca.crt, and the certificate this host",
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } => "; if it has no TLS, use http://",
            HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded } when url.Scheme == Uri.UriSchemeHttp => "; give its --http port, with https:// if it has TLS",
            _ => "",
        };
        return (error is OperationCanceledException ? "it does not answer" : cause.Message.TrimEnd('.')) + hint;
    }

    private static SslClientAuthenticationOptions Trusting(string path)
    {
        X509ChainPolicy policy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        try
        {
            policy.CustomTrustStore.Add(X509Certificate2.CreateFromPem(File.ReadAllText(Directory.Exists(path) ? Path.Combine(path, "ca.crt") : path)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new CommandException(ExitCode.BadInput, $"PLUMB_CA: {path} is not a certificate that can be read: {error.Message}", error);
        }

        return new() { CertificateChainPolicy = policy };
    }
}

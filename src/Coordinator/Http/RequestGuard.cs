using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Plumb.Api;
using Plumb.Coordinator.Settings;

namespace Plumb.Coordinator.Http;

/// <summary>
/// Who may ask. The Host check keeps out a web page whose name was re-pointed at this address, and the Origin check
/// one that simply sends its requests here.
/// </summary>
/// <param name="token">The bearer token, or null for none.</param>
/// <param name="hostNames">Names that this server goes by, beside localhost and any IP address; "*" allows all.</param>
internal sealed class RequestGuard(string? token, IEnumerable<string> hostNames)
{
    private const string Bearer = "Bearer ";

    private readonly byte[]? _tokenHash = token is null ? null : Hash(token);
    private readonly HashSet<string> _hostNames = new([.. hostNames, "localhost"], StringComparer.OrdinalIgnoreCase);

    /// <summary>Why the request is refused, or null.</summary>
    public ProblemDocument? Check(HttpRequest request, bool needsToken)
    {
        string host = request.Host.Host;
        if (!GoesBy(host))
        {
            return ProblemDocument.Forbidden(
                $"the coordinator does not go by the name '{host}'; start it with --allow-host {host}");
        }

        if (request.Headers.Origin is { Count: > 0 } origin && !IsSameOrigin(origin.ToString(), request.Host))
            return ProblemDocument.Forbidden("requests from pages of another origin are refused");
        return needsToken ? CheckToken(request.Headers.Authorization.ToString()) : null;
    }

    // Either scheme, since a proxy in front may end the TLS.
    private static bool IsSameOrigin(string origin, HostString host) =>
        origin.Equals($"http://{host.Value}", StringComparison.OrdinalIgnoreCase)
        || origin.Equals($"https://{host.Value}", StringComparison.OrdinalIgnoreCase);

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private bool GoesBy(string host) =>
        _hostNames.Contains(ServiceOptions.AnyHost)
        || _hostNames.Contains(host.TrimEnd('.'))
        || IPAddress.TryParse(host, out _);

    private ProblemDocument? CheckToken(string authorization)
    {
        if (_tokenHash is null)
            return null;
        if (!authorization.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
            return ProblemDocument.Unauthorized("the coordinator wants a bearer token; set PLUMB_TOKEN");

        // Comparing hashes hides the token's length as well as its content.
        byte[] offeredHash = Hash(authorization[Bearer.Length..].Trim());
        if (!CryptographicOperations.FixedTimeEquals(offeredHash, _tokenHash))
            return ProblemDocument.Unauthorized("the token is not the coordinator's; check PLUMB_TOKEN");
        return null;
    }
}

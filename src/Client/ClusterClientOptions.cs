namespace Plumb.Client;

/// <summary>What a guarded coordinator wants of its clients. No environment variable stands in for these.</summary>
public sealed class ClusterClientOptions
{
    /// <summary>The coordinator's bearer token, if it has one.</summary>
    public string? Token { get; init; }

    /// <summary>
    /// The cluster's <c>ca.crt</c>, or the folder that holds it. Over HTTPS, only certificates of that authority are
    /// then trusted. By default, those that the system trusts are.
    /// </summary>
    public string? AuthorityPath { get; init; }
}

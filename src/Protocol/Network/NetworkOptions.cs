namespace Plumb.Protocol;

/// <summary>How one member of the cluster talks to the others.</summary>
internal sealed record NetworkOptions(HostPort Listen)
{
    /// <summary>The host by which the others reach this member, where it is not the one it listens on.</summary>
    public string? Advertise { get; init; }

    /// <summary>The port for bulk data, on the host of <see cref="Listen"/>. 0 asks for a free one.</summary>
    public int BulkPort { get; init; }

    /// <summary>With it, every connection is mutual TLS.</summary>
    public TlsIdentity? Tls { get; init; }

    /// <summary>Allows an address other than loopback without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>The silence after which a member counts as lost.</summary>
    public TimeSpan FailureTimeout { get; init; } = TimeSpan.FromSeconds(8);

    public void RequireSafe(HostPort address)
    {
        if (address.IsLoopback || Tls is not null || Insecure)
            return;
        throw new InvalidInputException(
            $"{address} is not a loopback address, so it needs mutual TLS: "
            + "give --tls DIR (see 'plumb certs'), or --insecure on a network you trust");
    }
}

namespace Plumb.Client;

/// <summary>What a job computes. Each is the <c>plumb</c> command of that name.</summary>
public enum ClusterCommand
{
    /// <summary>The orthogonal projection of each vector.</summary>
    Project,

    /// <summary>The x that minimises ‖Ax − b‖, and among several the one of least norm.</summary>
    Lstsq,

    /// <summary>The diagonal of the projector: one score for each index of the long side.</summary>
    Leverage,

    /// <summary>The factorization, as a file for <see cref="ClusterRequest.Factor"/> or the library.</summary>
    Factor,
}

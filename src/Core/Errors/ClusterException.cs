namespace Plumb;

/// <summary>A cluster could not be reached, or could not finish a job.</summary>
public sealed class ClusterException : PlumbException
{
    internal ClusterException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>The coordinator did not answer. It may be restarting, so the same call can succeed later.</summary>
    internal bool IsUnreachable { get; init; }
}

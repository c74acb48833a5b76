namespace Plumb.Protocol;

/// <summary>The cluster could not be reached or could not finish. The message is one line.</summary>
internal sealed class ClusterException(string message, Exception? cause = null) : PlumbException(message, cause);

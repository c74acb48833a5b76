using Microsoft.Extensions.Logging;

namespace Plumb.Coordinator.Monitoring;

/// <summary>The coordinator's log events. Their ids and field names are for machines to rely on.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "listening on {Url}; nodes join at {Join}; state in {State}")]
    public static partial void Listening(this ILogger logger, string url, string join, string state);

    [LoggerMessage(2, LogLevel.Warning, "without --state-dir, matrices and jobs end with this process")]
    public static partial void StateIsTemporary(this ILogger logger);

    [LoggerMessage(3, LogLevel.Information, "stopping")]
    public static partial void Stopping(this ILogger logger);

    [LoggerMessage(EventId = 4, Message = "{Change}")]
    public static partial void ClusterEvent(this ILogger logger, LogLevel level, string change);

    [LoggerMessage(10, LogLevel.Information, "job {Job} accepted: {Command} on {Matrix}")]
    public static partial void JobAccepted(this ILogger logger, string job, string command, string matrix);

    [LoggerMessage(11, LogLevel.Information, "job {Job} resumed after a restart")]
    public static partial void JobResumed(this ILogger logger, string job);

    [LoggerMessage(12, LogLevel.Information, "job {Job} {Outcome} after {Seconds} s")]
    public static partial void JobEnded(this ILogger logger, string job, string outcome, double seconds);

    [LoggerMessage(13, LogLevel.Warning, "job {Job} failed: {Cause}")]
    public static partial void JobFailed(this ILogger logger, string job, string cause);

    [LoggerMessage(20, LogLevel.Information, "matrix {Name} {Change}")]
    public static partial void MatrixChanged(this ILogger logger, string name, string change);

    [LoggerMessage(21, LogLevel.Error, "matrix {Name} cannot be restored: {Cause}")]
    public static partial void MatrixNotRestored(this ILogger logger, string name, string cause);

    [LoggerMessage(
        22,
        LogLevel.Warning,
        "matrix {Name} was read and factored again, as {Rows} x {Columns}, "
        + "since this release finds other entries in its files")]
    public static partial void MatrixFactoredAgain(this ILogger logger, string name, long rows, long columns);

    [LoggerMessage(30, LogLevel.Warning, "refused a request from {Client}: {Cause}")]
    public static partial void Refused(this ILogger logger, System.Net.IPAddress? client, string cause);

    [LoggerMessage(40, LogLevel.Error, "the state could not be saved: {Cause}")]
    public static partial void StateNotSaved(this ILogger logger, string cause);

    [LoggerMessage(41, LogLevel.Error, "internal error")]
    public static partial void InternalError(this ILogger logger, Exception error);
}

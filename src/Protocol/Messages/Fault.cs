using MessagePack;

namespace Plumb.Protocol;

internal enum FaultKind
{
    Failed,
    InvalidInput,
    NotConverged,

    /// <summary>No reply will come, since the other end is gone.</summary>
    Disconnected,

    /// <summary>A node could not connect to another.</summary>
    NoBulkPath,
}

/// <summary>An exception as data, since no exception type is ever read from the wire.</summary>
[MessagePackObject]
internal sealed record Fault(
    [property: Key(0)] FaultKind Kind,
    [property: Key(1)] string Message,
    [property: Key(2)] Role? Role = null) : IMessage
{
    // A message's head must fit in one frame.
    private const int MaxLength = 2000;

    public static Fault From(Exception exception)
    {
        string message = exception.Message.Length > MaxLength ? exception.Message[..MaxLength] : exception.Message;
        return exception switch
        {
            InvalidInputException input => new(FaultKind.InvalidInput, message, input.Role),
            NotConvergedException => new(FaultKind.NotConverged, message),
            OperationCanceledException => new(FaultKind.Failed, "the job was ended, or its matrix dropped"),
            OutOfMemoryException => new(FaultKind.Failed, "out of memory"),
            ClusterException or IOException or UnauthorizedAccessException => new(FaultKind.Failed, message),
            _ => new(FaultKind.Failed, $"{exception.GetType().Name}: {message}"),
        };
    }

    /// <summary>Core's exceptions come back as themselves, and the rest say where they happened.</summary>
    public PlumbException ToException(string place) => Kind switch
    {
        FaultKind.InvalidInput when Role is { } role => new InvalidInputException(role, Message),
        FaultKind.InvalidInput => new InvalidInputException(Message),
        FaultKind.NotConverged => new NotConvergedException(Message),
        _ => new ClusterException($"{place}: {Message}"),
    };
}

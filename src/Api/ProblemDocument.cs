namespace Plumb.Api;

/// <summary>An RFC 9457 problem document. ExitCode is what the plumb command exits with.</summary>
internal sealed record ProblemDocument(string Title, int Status, string Detail, int ExitCode)
{
    public const int CancelledExitCode = 130;

    private const int BadInputExitCode = 2;
    private const int ClusterExitCode = 3;
    private const int NotConvergedExitCode = 4;

    /// <summary>A client that waits for a job takes this as a reason to try again.</summary>
    public static ProblemDocument Stopping { get; } = Unavailable("the coordinator is stopping");

    public static ProblemDocument BadInput(string detail) =>
        new("Bad Request", 400, detail, BadInputExitCode);

    public static ProblemDocument Unauthorized(string detail) =>
        new("Unauthorized", 401, detail, ClusterExitCode);

    public static ProblemDocument Forbidden(string detail) =>
        new("Forbidden", 403, detail, ClusterExitCode);

    public static ProblemDocument NotFound(string detail) =>
        new("Not Found", 404, detail, BadInputExitCode);

    public static ProblemDocument WrongMethod(string detail) =>
        new("Method Not Allowed", 405, detail, BadInputExitCode);

    public static ProblemDocument NotAcceptable(string detail) =>
        new("Not Acceptable", 406, detail, BadInputExitCode);

    public static ProblemDocument Conflict(string detail) =>
        new("Conflict", 409, detail, BadInputExitCode);

    public static ProblemDocument Cancelled(string detail) =>
        new("Conflict", 409, detail, CancelledExitCode);

    public static ProblemDocument TooLarge(string detail) =>
        new("Content Too Large", 413, detail, BadInputExitCode);

    public static ProblemDocument NotConverged(string detail) =>
        new("Unprocessable Content", 422, detail, NotConvergedExitCode);

    public static ProblemDocument Busy(string detail) =>
        new("Too Many Requests", 429, detail, ClusterExitCode);

    public static ProblemDocument Internal(string detail) =>
        new("Internal Server Error", 500, detail, ClusterExitCode);

    public static ProblemDocument Unavailable(string detail) =>
        new("Service Unavailable", 503, detail, ClusterExitCode);

    public static ProblemDocument DiskFull(string detail) =>
        new("Insufficient Storage", 507, detail, ClusterExitCode);

    /// <summary>A proxy in between may send problem documents too, but none with an exit code.</summary>
    public bool IsFromCoordinator() => ExitCode != 0;

    /// <summary>The public exception for this kind of failure. Its cause is a <see cref="ProblemException"/>.</summary>
    public PlumbException ToException(string message)
    {
        ProblemException cause = new(this);
        return ExitCode switch
        {
            BadInputExitCode => new InvalidInputException(message, cause),
            NotConvergedExitCode => new NotConvergedException(message, cause),
            _ => new ClusterException(message, cause),
        };
    }
}

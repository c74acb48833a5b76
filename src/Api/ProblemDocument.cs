namespace Plumb.Api;

/// <summary>An RFC 9457 problem document. ExitCode is what the plumb command exits with.</summary>
internal sealed record ProblemDocument(string Title, int Status, string Detail, int ExitCode)
{
    public const int CancelledExitCode = 130;

    /// <summary>A client that waits for a job takes this as a reason to try again.</summary>
    public static ProblemDocument Stopping { get; } = Unavailable("the coordinator is stopping");

    public static ProblemDocument BadInput(string detail) => new("Bad Request", 400, detail, 2);

    public static ProblemDocument Unauthorized(string detail) => new("Unauthorized", 401, detail, 3);

    public static ProblemDocument Forbidden(string detail) => new("Forbidden", 403, detail, 3);

    public static ProblemDocument NotFound(string detail) => new("Not Found", 404, detail, 2);

    public static ProblemDocument WrongMethod(string detail) => new("Method Not Allowed", 405, detail, 2);

    public static ProblemDocument NotAcceptable(string detail) => new("Not Acceptable", 406, detail, 2);

    public static ProblemDocument Conflict(string detail) => new("Conflict", 409, detail, 2);

    public static ProblemDocument Cancelled(string detail) => new("Conflict", 409, detail, CancelledExitCode);

    public static ProblemDocument TooLarge(string detail) => new("Content Too Large", 413, detail, 2);

    public static ProblemDocument NotConverged(string detail) => new("Unprocessable Content", 422, detail, 4);

    public static ProblemDocument Busy(string detail) => new("Too Many Requests", 429, detail, 3);

    public static ProblemDocument Internal(string detail) => new("Internal Server Error", 500, detail, 3);

    public static ProblemDocument Unavailable(string detail) => new("Service Unavailable", 503, detail, 3);

    public static ProblemDocument DiskFull(string detail) => new("Insufficient Storage", 507, detail, 3);
}

/// <summary>A failure whose status and exit code are settled where it is thrown.</summary>
internal sealed class ProblemException(ProblemDocument problem, Exception? cause = null) : PlumbException(problem.Detail, cause)
{
    public ProblemDocument Problem { get; } = problem;
}

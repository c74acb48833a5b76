namespace Plumb.Cli.Shell;

/// <summary>Turns whatever went wrong into one line and an exit code.</summary>
internal static class Failure
{
    private const string OutOfMemory = "out of memory; the job needs a larger machine, or a cluster (--cluster URL)";

    public static ExitCode Report(Exception exception, Terminal terminal)
    {
        Exception cause = Unwrap(exception);
        (ExitCode code, string message) = Explain(cause, terminal.Cancellation.IsCancellationRequested);
        terminal.Tell($"plumb: {OneLine(message)}");
        if (terminal.Variable("PLUMB_DEBUG") == "1")
            terminal.Tell(cause.ToString());
        return code;
    }

    /// <summary>Messages quote names and cells from files, which may hold line ends or escape sequences.</summary>
    public static string OneLine(string text) => string.Create(text.Length, text, static (line, source) =>
    {
        for (int i = 0; i < line.Length; i++)
            line[i] = char.IsControl(source[i]) ? ' ' : source[i];
    });

    private static Exception Unwrap(Exception exception)
    {
        bool isWrapper = exception is AggregateException or TypeInitializationException;
        return isWrapper && exception.InnerException is { } inner ? Unwrap(inner) : exception;
    }

    private static (ExitCode Code, string Message) Explain(Exception exception, bool interrupted) => exception switch
    {
        _ when interrupted => (ExitCode.Cancelled, "cancelled"),
        CommandException known => (known.Code, known.Message),
        InvalidInputException => (ExitCode.BadInput, exception.Message),
        NotConvergedException => (ExitCode.NotConverged, exception.Message),
        PlumbException => (ExitCode.Cluster, exception.Message),
        OutOfMemoryException => (ExitCode.BadInput, OutOfMemory),
        IOException or UnauthorizedAccessException => (ExitCode.BadInput, exception.Message),
        _ => (ExitCode.Bug, InternalError(exception)),
    };

    private static string InternalError(Exception exception) =>
        $"internal error ({exception.GetType().Name}): {exception.Message} Set PLUMB_DEBUG=1 for a trace to report.";
}

namespace Plumb.Cli.Shell;

/// <summary>Ends a command with a one-line message and the given exit code.</summary>
internal sealed class CommandException(ExitCode code, string message, Exception? cause = null)
    : Exception(message, cause)
{
    public ExitCode Code { get; } = code;
}

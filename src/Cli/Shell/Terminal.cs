using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Plumb.Cli.Shell;

/// <summary>All that a command knows of its process, so that tests can run many at once in one.</summary>
/// <param name="Output">Standard output, for results alone.</param>
/// <param name="Error">Standard error: summaries, warnings, progress and logs.</param>
/// <param name="Variable">Reads an environment variable.</param>
/// <param name="Cancellation">
/// Set by Ctrl-C or SIGTERM. A job throws <see cref="OperationCanceledException"/>; a server stops and returns 0.
/// </param>
internal sealed record Terminal(
    Stream Output, TextWriter Error, Func<string, string?> Variable, CancellationToken Cancellation)
{
    private const int OutputDescriptor = 1;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Standard output as text, flushed at each write.</summary>
    public TextWriter Text { get; } = Writer(Output);

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public static Terminal OfProcess(CancellationToken cancellation) =>
        new(OpenOutput(), Writer(Console.OpenStandardError()), Environment.GetEnvironmentVariable, cancellation)
        {
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
        };

    /// <summary>Writes a line to standard error, if it can: a lost message must not change the exit code.</summary>
    public void Tell(string line)
    {
        try
        {
            Error.WriteLine(line);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // There is no one left to tell.
        }
    }

    public void Warn(string message) => Tell($"plumb: warning: {Failure.OneLine(message)}");

    /// <summary>The console's own stream ignores a closed pipe, and would format results for nobody.</summary>
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        SafeFileHandle handle = new(OutputDescriptor, ownsHandle: false);
        FileStream output = new(handle, FileAccess.Write, bufferSize: 0);
        if (!output.CanSeek)
            return output;

        // A FileStream keeps its position in a file to itself, so the shell's next command would overwrite the result.
        output.Dispose();
        return Console.OpenStandardOutput();
    }

    private static TextWriter Writer(Stream stream)
    {
        StreamWriter writer = new(stream, Utf8, leaveOpen: true) { AutoFlush = true, NewLine = "\n" };
        return TextWriter.Synchronized(writer);
    }
}

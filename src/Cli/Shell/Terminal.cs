using System.Text;

namespace Plumb.Cli.Shell;

/// <summary>All that a command knows of its process, so that tests can run many at once in one.</summary>
/// <param name="Output">Standard output, for results alone.</param>
/// <param name="Error">Standard error: summaries, warnings, progress and logs.</param>
/// <param name="Variable">Reads an environment variable.</param>
/// <param name="Cancellation">Set by Ctrl-C or SIGTERM. A job throws <see cref="OperationCanceledException"/>; a server stops cleanly and returns 0.</param>
internal sealed record Terminal(Stream Output, TextWriter Error, Func<string, string?> Variable, CancellationToken Cancellation)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Standard output as text, flushed at each write.</summary>
    public TextWriter Text { get; } = Writer(Output);

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public static Terminal OfProcess(CancellationToken cancellation) =>
        new(Console.OpenStandardOutput(), Writer(Console.OpenStandardError()), Environment.GetEnvironmentVariable, cancellation)
        {
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
        };

    public void Warn(string message) => Error.WriteLine($"plumb: warning: {Failure.OneLine(message)}");

    private static TextWriter Writer(Stream stream) => TextWriter.Synchronized(new StreamWriter(stream, Utf8, leaveOpen: true) { AutoFlush = true, NewLine = "\n" });
}

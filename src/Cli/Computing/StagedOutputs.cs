using System.Text.Json;
using Plumb.Cli.Backends;
using Plumb.Cli.Shell;
using Plumb.Data;
using Plumb.Formats;
using Plumb.Running;

namespace Plumb.Cli.Computing;

/// <summary>
/// A job's outputs, written beside their places and moved there together, so that a failure leaves each as it was.
/// </summary>
internal sealed class StagedOutputs(Terminal terminal) : IDisposable
{
    private readonly List<AtomicFile> _files = [];
    private Action<Stream>? _print;

    /// <summary>A factor is binary, so it does not go to standard output.</summary>
    public static string RequireFactorPath(OutputPaths paths) =>
        paths.Result ?? throw new CommandException(ExitCode.BadInput, "a factor needs a file to go to: add -o FILE");

    public void AddResults(JobOutcome outcome, OutputPaths paths)
    {
        if (outcome.WriteFactor is { } writeFactor)
            Add(RequireFactorPath(paths), writeFactor);
        if (outcome.Result is { } result)
            Add(paths.Result, result);
        if (outcome.Residual is { } residual && paths.Residual is not null)
            Add(paths.Residual, residual);
    }

    /// <summary>A null path is standard output.</summary>
    public void Add(string? path, IMatrixSource matrix)
    {
        if (path is null)
            _print = stream => MatrixFile.Write(stream, FileFormat.Csv, matrix, terminal.Cancellation);
        else
            _files.Add(MatrixFile.Stage(path, matrix, terminal.Cancellation));
    }

    /// <summary>A null path is standard output.</summary>
    public void Add(string? path, Action<Stream> write)
    {
        if (path is null)
            _print = write;
        else
            _files.Add(AtomicFile.Stage(path, write));
    }

    public void AddReport(string? path, RunReport report, Action<Utf8JsonWriter>? more = null)
    {
        if (path is not null)
            Add(path, stream => WriteReport(stream, report, more));
    }

    public void Commit()
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        try
        {
            _print?.Invoke(terminal.Output);
            terminal.Output.Flush();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string reason = exception.GetBaseException().Message;
            throw new CommandException(ExitCode.BadInput, $"standard output cannot be written: {reason}", exception);
        }

        foreach (AtomicFile file in _files)
            file.Commit();
    }

    public void Dispose()
    {
        foreach (AtomicFile file in _files)
            file.Dispose();
    }

    private static void WriteReport(Stream stream, RunReport report, Action<Utf8JsonWriter>? more)
    {
        using (Utf8JsonWriter json = new(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
            ReportJson.Write(json, report, more);
        stream.WriteByte((byte)'\n');
    }
}

using System.Diagnostics;
using Plumb.Cli.Backends;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Jobs;

namespace Plumb.Cli.Computing;

/// <summary>One run of a computing command, from its options to its summary.</summary>
internal sealed class JobRun(Terminal terminal, FactorOptions options, ReadOptions reading, OutputPaths paths, bool quiet) : IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly List<string> _notes = [];
    private readonly ProgressDisplay? _display = terminal.ErrorIsScreen && !quiet && terminal.Variable("TERM") != "dumb" ? new(terminal) : null;

    public int? Workers { get; init; }

    public string? Cluster { get; init; }

    public bool Detach { get; init; }

    public FactorOptions Options => options;

    public OutputPaths Paths => paths;

    public double Seconds => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    /// <summary>The readers' notes wait for the summary, so that an error stays one line.</summary>
    public ReadOptions Reading => reading with { OnNote = Note };

    /// <summary>Throws with the name of the input at fault.</summary>
    public JobOutcome Compute(JobRequest request)
    {
        try
        {
            using IBackend backend = BackendChoice.Open(Workers, Cluster, terminal);
            return backend.Run(request, _display, terminal.Cancellation);
        }
        catch (InvalidInputException exception) when (NameOf(exception, request) is { } name)
        {
            throw new CommandException(ExitCode.BadInput, $"{name}: {exception.Message}", exception);
        }
    }

    /// <summary>Hands the job to the cluster and prints its id.</summary>
    public void Submit(JobRequest request)
    {
        string id;
        try
        {
            using IBackend backend = BackendChoice.Open(Workers, Cluster, terminal);
            id = ((IDetachableBackend)backend).Submit(request, terminal.Cancellation);
        }
        catch (InvalidInputException exception) when (NameOf(exception, request) is { } name)
        {
            throw new CommandException(ExitCode.BadInput, $"{name}: {exception.Message}", exception);
        }

        EndProgress();
        terminal.Text.WriteLine(id);
        if (paths.Local().Count > 0)
            terminal.Warn($"a detached job writes no file on this machine; when it is done, 'plumb fetch {id}' writes {string.Join(" and ", paths.Local())} given the same options");
    }

    /// <summary>Takes the bars off the screen, before anything else is written to it.</summary>
    public void EndProgress()
    {
        _display?.Dispose();
        if (!quiet)
        {
            foreach (string note in _notes)
                terminal.Error.WriteLine($"plumb: note: {Failure.OneLine(note)}");
        }

        _notes.Clear();
    }

    public RunReport Report(JobOutcome outcome) => new(outcome.Report, outcome.Workers, outcome.LoadSeconds, Seconds, outcome.Warnings);

    /// <summary>Writes the outputs, all or none, then the warnings and the summary.</summary>
    public void Deliver(JobOutcome outcome)
    {
        _display?.Writing();
        using StagedOutputs outputs = new(terminal);
        outputs.AddResults(outcome, paths);
        RunReport report = Report(outcome);
        outputs.AddReport(paths.Report, report);
        Finish(outputs, report.Warnings, Summary.Of(report, hasError: outcome.WriteFactor is null));
    }

    public void Finish(StagedOutputs outputs, IReadOnlyList<string> warnings, string summary)
    {
        _display?.Dispose();
        outputs.Commit();
        EndProgress();
        foreach (string warning in warnings)
            terminal.Warn(warning);
        if (!quiet)
            terminal.Error.WriteLine(summary);
    }

    public void Dispose() => _display?.Dispose();

    private static string? NameOf(InvalidInputException exception, JobRequest request) =>
        exception.Role is { } role && request.Inputs.TryGetValue(role, out JobInput? input) ? input.Name : null;

    private void Note(string note)
    {
        lock (_notes)
            _notes.Add(note);
    }
}

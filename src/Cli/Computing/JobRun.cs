using System.Diagnostics;
using Plumb.Cli.Backends;
using Plumb.Cli.Progress;
using Plumb.Cli.Shell;
using Plumb.Formats;
using Plumb.Running;

namespace Plumb.Cli.Computing;

/// <summary>One run of a computing command, from its options to its summary.</summary>
internal sealed class JobRun(
    Terminal terminal, FactorOptions options, ReadOptions reading, OutputPaths paths, bool quiet) : IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly List<string> _notes = [];
    private readonly ProgressDisplay? _display = OpenDisplay(terminal, quiet);

    public int? Workers { get; init; }

    public string? Cluster { get; init; }

    public bool Detach { get; init; }

    public FactorOptions Options => options;

    public OutputPaths Paths => paths;

    public double Seconds => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    /// <summary>A reader's notes are warnings. They wait for the end, so that an error stays one line.</summary>
    public ReadOptions Reading => reading with { OnNote = Note };

    /// <summary>Progress bars, or null where they cannot be drawn or are not wanted.</summary>
    public static ProgressDisplay? OpenDisplay(Terminal terminal, bool quiet)
    {
        bool canDraw = terminal.ErrorIsScreen && terminal.Variable("TERM") != "dumb";
        return canDraw && !quiet ? new(terminal) : null;
    }

    public JobOutcome Compute(JobRequest request) =>
        OnBackend(request, backend => backend.Run(request, _display, terminal.Cancellation));

    /// <summary>Hands the job to the cluster and prints its id.</summary>
    public void Submit(JobRequest request)
    {
        string id = OnBackend(request, backend => ((IDetachableBackend)backend).Submit(request, terminal.Cancellation));
        _display?.Dispose();
        terminal.Text.WriteLine(id);
        _notes.ForEach(terminal.Warn);
        List<string> unwritten = paths.Local();
        if (unwritten.Count > 0)
        {
            terminal.Warn(
                "a detached job writes no file on this machine; when it is done, "
                + $"'plumb fetch {id}' writes {string.Join(" and ", unwritten)} given the same options");
        }
    }

    public RunReport Report(JobOutcome outcome) =>
        new(outcome.Report, outcome.Workers, outcome.LoadSeconds, Seconds, [.. _notes, .. outcome.Warnings]);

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
        foreach (string warning in warnings)
            terminal.Warn(warning);
        if (!quiet)
            terminal.Tell(summary);
    }

    public void Dispose() => _display?.Dispose();

    /// <summary>Core knows an input only by its role, so its name is added here.</summary>
    private T OnBackend<T>(JobRequest request, Func<IBackend, T> use)
    {
        try
        {
            using IBackend backend = BackendChoice.Open(Workers, Cluster, terminal);
            return use(backend);
        }
        catch (InvalidInputException error) when (error.Role is { } role && request.Inputs.ContainsKey(role))
        {
            throw new CommandException(ExitCode.BadInput, $"{request.Inputs[role].Name}: {error.Message}", error);
        }
    }

    private void Note(string note)
    {
        lock (_notes)
            _notes.Add(note);
    }
}

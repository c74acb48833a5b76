using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Plumb.Formats;
using Plumb.Kernels;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Protocol;
using Plumb.Running;

namespace Plumb.Coordinator.Work;

/// <summary>A queued job: its open inputs, and the steps from them to its stored results.</summary>
internal sealed class JobWork : IJobWork
{
    // Nodes may have to parse shared files to tell their shape, which for larger ones would hold up the acceptance.
    private const long QuickSharedBytes = 64 << 20;

    private readonly WorkContext _context;
    private readonly MatrixRegistry _matrices;
    private readonly JobRecord _record;
    private readonly Dictionary<Role, OpenedInput> _operands = [];
    private readonly ConcurrentQueue<string> _notes = [];
    private readonly TimeSpan _readingTime;
    private (string Label, Factor Factor)? _savedFactor;
    private long _workingBytes;

    // The matrix is either a named one, or the job's own: first opened, then held on the nodes.
    private NamedMatrix? _named;
    private OpenedInput? _opened;
    private HeldMatrix? _held;

    /// <summary>Opens the inputs, and checks that they fit together if that needs no long wait.</summary>
    public JobWork(WorkContext context, MatrixRegistry matrices, JobRecord record, CancellationToken cancellation)
    {
        _context = context;
        _matrices = matrices;
        _record = record;
        long start = Stopwatch.GetTimestamp();
        try
        {
            OpenInputs(cancellation);
            if (!IsResumed && CanPlanAtOnce())
            {
                Computation computation = NewComputation(held: null, job: null);
                JobPlan plan = Plan(computation, cancellation);
                RequireRoom(computation, plan, MemoryRoom.OfProcess.WhenIdle);
                IsSmall = JobSize.IsSmall(plan, hasFactor: _named is not null || _savedFactor is not null);
            }

            _readingTime = Stopwatch.GetElapsedTime(start);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool IsSmall { get; }

    /// <summary>A new job is opened before its first attempt; one from before a restart, during an attempt.</summary>
    private bool IsResumed => _record.Attempts > 0;

    private Submission Asked => _record.Submission;

    private InputRecord MatrixInput => _record.Inputs[Role.Matrix];

    /// <summary>How an earlier attempt cut the matrix, unless other readers gave it its shape.</summary>
    private Partition? EarlierPartition =>
        _record.ReadBy == ReaderEdition.Current || !MatrixInput.HasFormat() ? _record.Partition : null;

    private StoredFiles Files => _context.State.Files;

    public JobOutput Run(TrackedJob job, CancellationToken cancellation)
    {
        // A new job's uploads may have waited on disk for hours since they were opened.
        if (!IsResumed)
            VerifyInputs(cancellation);

        LoadedMatrix? loaded = _named?.Load(cancellation);
        Computation computation = NewComputation(loaded?.Factor, job);
        JobPlan plan = Plan(computation, cancellation);
        _workingBytes = RequireRoom(computation, plan, MemoryRoom.OfProcess);
        using FileSink? result = NewSink(plan.Result, Asked.Output);
        using FileSink? residual = NewSink(plan.Residual, Asked.ResidualOutput);

        HeldMatrix matrix = computation.NamingInputs(() =>
        {
            HeldMatrix held = loaded?.Held ?? Hold(job, plan, cancellation);
            held.WaitUntilLoaded(fraction => job.Enter(JobView.LoadPhase, fraction), cancellation);
            return held;
        });

        (JobResult outcome, JsonElement report) = computation.Run(plan, matrix, result, residual, cancellation);
        _workingBytes = outcome.Report.MemoryBytes;
        cancellation.ThrowIfCancellationRequested();

        job.Enter(JobView.StorePhase);
        if (Asked.Name is { } name)
            return Publish(name, outcome.Factor, report);
        return StoreOutput(outcome, report, result, residual);
    }

    public void Dispose()
    {
        _held?.Dispose();
        _opened?.Dispose();
        _named?.Release();
        foreach (OpenedInput operand in _operands.Values)
            operand.Dispose();
        DeadMemory.Note(_workingBytes + (_savedFactor?.Factor.Bytes ?? 0));
    }

    private static JsonElement? StatisticsOf(JobResult outcome) =>
        outcome.Statistics is { } statistics ? Computation.ToJson(json => ReportJson.Write(json, statistics)) : null;

    private void OpenInputs(CancellationToken cancellation)
    {
        InputOpener opener = _context.Opener;
        ReadOptions reading = (Asked.Read ?? ReadOptions.Default) with { OnNote = _notes.Enqueue };
        InputOptions.CheckApply(reading, role => _record.Inputs.GetValueOrDefault(role)?.HasFormat() == true);

        // The matrix comes last, so that a fault in a small input is found before the long parse.
        foreach ((Role role, InputRecord input) in _record.Inputs.OrderBy(pair => pair.Key == Role.Matrix))
        {
            if (IsResumed)
                opener.Verify(input, cancellation);

            switch (role)
            {
                case Role.Matrix when _record.Named is { } named:
                    _named = _matrices.Lease(named);
                    break;
                case Role.Matrix:
                    _opened = opener.Open(input, reading.For(role), cancellation);
                    break;
                case Role.Factor:
                    _savedFactor = (input.Label, opener.ReadFactor(input));
                    break;
                default:
                    _operands[role] = opener.Open(input, reading.For(role), cancellation);
                    break;
            }
        }
    }

    private void VerifyInputs(CancellationToken cancellation)
    {
        foreach (InputRecord input in _record.Inputs.Values)
            _context.Opener.Verify(input, cancellation);
    }

    /// <summary>Only a node can tell the shape of a shared file or an operator.</summary>
    private bool CanPlanAtOnce()
    {
        // Its shape is known only once it has been read again.
        if (_named?.Record.IsStale() == true)
            return false;

        IEnumerable<InputRecord> inputs = _record.Inputs.Values;
        bool needsNode = inputs.Any(input => input.SharedPath is not null || input.Operator is not null);
        if (!needsNode)
            return true;

        long sharedBytes = inputs.Sum(_context.Opener.SharedBytes);
        return sharedBytes <= QuickSharedBytes && _context.Engine.Snapshot().Nodes.Any(node => node.Status == "up");
    }

    private Computation NewComputation(Factor? held, TrackedJob? job) =>
        new(_context, _record.Id, MatrixInput.Label, _operands)
        {
            Held = held,
            Saved = _savedFactor,
            Progress = job,
            ReadingNotes = _notes,
            ReadingTime = _readingTime,
        };

    private JobPlan Plan(Computation computation, CancellationToken cancellation)
    {
        JobSpec spec = Asked.ToSpec(_record.Named?.LoadedWith);
        Partition? partition = _named?.Record.Partition ?? EarlierPartition;
        return partition is null
            ? computation.Plan(spec, _opened!, cancellation)
            : computation.Plan(spec, partition, cancellation);
    }

    /// <summary>Refuses a job before its matrix is sent to the nodes. Returns the estimate.</summary>
    private long RequireRoom(Computation computation, JobPlan plan, MemoryRoom room) => computation.NamingInputs(() =>
    {
        bool hasFactor = _savedFactor is not null || (_named is not null && plan.IsBare);
        long bytes = new JobMemory(plan, blockThreads: 0).Peak(hasFactor, holdsOutput: false);
        MemoryCheck.Require(room, plan, bytes);
        return bytes;
    });

    /// <summary>Gives the job's own matrix to the engine, cut as in any earlier attempt.</summary>
    private HeldMatrix Hold(TrackedJob job, JobPlan plan, CancellationToken cancellation)
    {
        string label = Asked.Name is { } name ? $"@{name}" : MatrixInput.Label;
        string? lastingId = Asked.Name is null ? null : MatrixRecord.LastingIdOf(_record.Id, MatrixInput, Asked);
        if (EarlierPartition is { } partition)
        {
            _held = _context.Engine.Restore(label, _opened!.Origin, partition, lastingId);
        }
        else
        {
            (JobPlan, bool) purpose = (plan, _savedFactor is not null);
            _held = _context.Engine.Hold(label, _opened!.Origin, plan.LongAxis, cancellation, purpose, lastingId);
            job.Save(job.Record with { Partition = _held.Partition, ReadBy = ReaderEdition.Current });
        }

        return _held;
    }

    private FileSink? NewSink(OutputPlan? plan, string? sharedPath)
    {
        if (plan is null)
            return null;
        if (sharedPath is null)
            return new FileSink(_context.State.NewScratchPath(), plan);
        return new SharedSink(_context.Opener.Root, Submission.SharedPath(sharedPath), _record.Id, plan);
    }

    private JobOutput StoreOutput(JobResult outcome, JsonElement report, FileSink? result, FileSink? residual)
    {
        JobOutput output = new(report)
        {
            Statistics = StatisticsOf(outcome),
            Result = Asked.Command == JobCommand.Factor
                ? FactorStore.Add(_context.State, outcome.Factor)
                : result?.Keep(Files),
        };
        try
        {
            return output with { Residual = residual?.Keep(Files) };
        }
        catch
        {
            Files.Release(output.Files());
            throw;
        }
    }

    /// <summary>Hands the job's own matrix over to the registry.</summary>
    private JobOutput Publish(string name, Factor factor, JsonElement report)
    {
        StoredFile stored = FactorStore.Add(_context.State, factor);
        try
        {
            MatrixRecord record =
                new(name, _record.Id, MatrixInput, Asked, _held!.Partition, stored, report, DateTimeOffset.UtcNow);
            _matrices.Publish(record with { ReadBy = ReaderEdition.Current }, new(_opened!, _held, factor));
            _opened = null;
            _held = null;
            return new(report);
        }
        finally
        {
            // The named matrix has taken its own hold.
            Files.Release([stored]);
        }
    }
}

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
using Plumb.Method;
using Plumb.Problem;
using Plumb.Running;

namespace Plumb.Coordinator.Work;

/// <summary>A queued job: its open inputs, and the steps from them to its stored results.</summary>
internal sealed class JobWork : IJobWork
{
    // Nodes may have to parse shared files to tell their shape, which for larger ones is no part of a quick answer.
    private const long QuickSharedBytes = 64 << 20;

    private readonly Workbench _bench;
    private readonly MatrixRegistry _matrices;
    private readonly JobRecord _record;
    private readonly Dictionary<Role, OpenedInput> _operands = [];
    private readonly ConcurrentQueue<string> _notes = [];
    private readonly NamedMatrix? _named;
    private readonly (string, Factor)? _saved;
    private readonly TimeSpan _readingTime;
    private OpenedInput? _matrix;
    private HeldMatrix? _held;

    /// <summary>Opens the inputs, and checks that they fit together if that needs no long wait.</summary>
    public JobWork(Workbench bench, MatrixRegistry matrices, JobRecord record, CancellationToken cancellation)
    {
        (_bench, _matrices, _record) = (bench, matrices, record);
        long start = Stopwatch.GetTimestamp();
        try
        {
            ReadOptions reading = (record.Submission.Read ?? ReadOptions.Default) with { OnNote = _notes.Enqueue };
            foreach ((Role role, InputRecord input) in record.Inputs.OrderBy(pair => pair.Key == Role.Matrix))
            {
                if (IsResumed)
                    bench.Opener.Verify(input, cancellation);
                if (role == Role.Factor)
                    _saved = (input.Label, bench.Opener.ReadFactor(input));
                else if (role != Role.Matrix)
                    _operands[role] = bench.Opener.Open(input, reading with { HoldsVectors = true }, cancellation);
                else if (record.Named is { } named)
                    _named = matrices.Lease(named);
                else
                    _matrix = bench.Opener.Open(input, reading, cancellation);
            }

            if (!IsResumed && CanPlanAtOnce())
                IsSmall = Computation.IsSmall(Plan(NewComputation(null, null), cancellation), hasFactor: _named is not null || _saved is not null);
            _readingTime = Stopwatch.GetElapsedTime(start);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool IsSmall { get; }

    /// <summary>A job that is new is opened before its first attempt; one from before a restart, during an attempt.</summary>
    private bool IsResumed => _record.Attempts > 0;

    private string MatrixLabel => _record.Inputs[Role.Matrix].Label;

    public JobOutput Run(TrackedJob job, CancellationToken cancellation)
    {
        // The uploads may have waited on disk for hours since they were opened.
        foreach (InputRecord input in _record.Inputs.Values.Where(_ => !IsResumed))
            _bench.Opener.Verify(input, cancellation);
        Submission asked = _record.Submission;
        LoadedMatrix? loaded = _named?.Load(cancellation);
        Computation computation = NewComputation(loaded?.Factor, job);
        JobPlan plan = Plan(computation, cancellation);
        using FileSink? result = Sink(plan.Result, asked.Output), residual = Sink(plan.Residual, asked.ResidualOutput);
        HeldMatrix matrix = computation.Naming(() =>
        {
            HeldMatrix held = loaded?.Held ?? Hold(job, plan, cancellation);
            held.WaitUntilLoaded(fraction => job.Enter(TrackedJob.LoadPhase, fraction), cancellation);
            return held;
        });

        (JobResult outcome, JsonElement report) = computation.Run(plan, matrix, result, residual, cancellation);
        cancellation.ThrowIfCancellationRequested();
        job.Enter(TrackedJob.StorePhase);
        if (asked.Name is { } name)
            return Publish(name, outcome.Factor, report);

        StoredFiles files = _bench.State.Files;
        JobOutput output = new(report)
        {
            Statistics = outcome.Statistics is { } statistics ? Computation.ToJson(json => ReportJson.Write(json, statistics)) : null,
            Result = asked.Command == JobCommand.Factor ? Store(outcome.Factor) : result?.Keep(files),
        };
        try
        {
            return output with { Residual = residual?.Keep(files) };
        }
        catch
        {
            files.Release(output.Files());
            throw;
        }
    }

    public void Dispose()
    {
        _held?.Dispose();
        _matrix?.Dispose();
        _named?.Release();
        foreach (OpenedInput operand in _operands.Values)
            operand.Dispose();
    }

    private bool CanPlanAtOnce()
    {
        long sharedBytes = _record.Inputs.Values.Sum(_bench.Opener.SharedBytes);
        bool needsNode = _record.Inputs.Values.Any(input => input.SharedPath is not null || input.Operator is not null);
        return !needsNode || (sharedBytes <= QuickSharedBytes && _bench.Engine.Snapshot().Nodes.Any(node => node.Status == "up"));
    }

    private Computation NewComputation(Factor? held, TrackedJob? job) =>
        new(_bench, _record.Id, MatrixLabel, _operands) { Held = held, Saved = _saved, Progress = job, Reading = (_notes, _readingTime) };

    private JobPlan Plan(Computation computation, CancellationToken cancellation)
    {
        JobSpec spec = _record.Submission.ToSpec(_record.Named?.LoadedWith);
        return (_record.Named?.Partition ?? _record.Partition) is { } partition
            ? computation.Plan(spec, partition, cancellation)
            : computation.Plan(spec, computation.Describe(_matrix!, cancellation), cancellation);
    }

    private HeldMatrix Hold(TrackedJob job, JobPlan plan, CancellationToken cancellation)
    {
        string label = _record.Submission.Name is { } name ? $"@{name}" : MatrixLabel;
        if (_record.Partition is { } partition)
            return _held = _bench.Engine.Restore(label, _matrix!.Origin, partition);
        _held = _bench.Engine.Hold(label, _matrix!.Origin, plan.LongAxis, cancellation);
        job.Save(job.Record with { Partition = _held.Partition });
        return _held;
    }

    private FileSink? Sink(OutputPlan? plan, string? sharedPath) =>
        plan is null ? null
        : sharedPath is null ? new FileSink(_bench.State.NewScratchPath(), plan)
        : new SharedSink(_bench.Opener.Root, Submission.SharedPath(sharedPath), _record.Id, plan);

    /// <summary>Hands the held matrix over to the registry.</summary>
    private JobOutput Publish(string name, Factor factor, JsonElement report)
    {
        StoredFile stored = Store(factor);
        try
        {
            MatrixRecord record = new(name, _record.Id, _record.Inputs[Role.Matrix], _record.Submission, _held!.Partition, stored, report, DateTimeOffset.UtcNow);
            _matrices.Publish(record, new(_matrix!, _held, factor));
            (_matrix, _held) = (null, null);
            return new(report);
        }
        finally
        {
            _bench.State.Files.Release([stored]);
        }
    }

    private StoredFile Store(Factor factor)
    {
        string path = _bench.State.NewScratchPath();
        try
        {
            using (FileStream file = File.Create(path))
                FactorFile.Write(factor, file);
            return _bench.State.Files.Adopt(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}

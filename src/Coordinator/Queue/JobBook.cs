using System.Collections.Concurrent;
using Plumb.Api;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Queue;

/// <summary>
/// The jobs on record, and the clean-up rule: a job holds its inputs until it ends, and its results until it is
/// older than <see cref="ServiceLimits.KeepFor"/> or <see cref="ServiceLimits.KeepJobs"/> later jobs have ended.
/// </summary>
internal sealed class JobBook
{
    // Whatever the limits, a client that waits for a job gets the time to fetch its result.
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, TrackedJob> _jobs = new();
    private readonly StateDirectory _state;
    private readonly ServiceLimits _limits;
    private readonly Telemetry _telemetry;
    private readonly Lock _forgetting = new();

    public JobBook(StateDirectory state, ServiceLimits limits, Telemetry telemetry)
    {
        (_state, _limits, _telemetry) = (state, limits, telemetry);
        foreach (JobRecord record in state.Database.ReadAll<JobRecord>(StateTable.Jobs))
        {
            TrackedJob job = _jobs[record.Id] = new(record.State == JobState.Running ? record with { State = JobState.Queued } : record, state.Database);
            state.Files.Retain(job.IsFinished ? record.Output?.Files() ?? [] : record.InputFiles());
        }
    }

    public IEnumerable<TrackedJob> Newest() => _jobs.Values.OrderByDescending(job => job.Record.Created);

    public TrackedJob Find(string id) => _jobs.GetValueOrDefault(id)
        ?? throw new ProblemException(ProblemDocument.NotFound($"there is no job {id}; a finished job is kept for {_limits.KeepFor.TotalHours:0.##} hours"));

    public TrackedJob Add(JobRecord record)
    {
        TrackedJob job = new(record, _state.Database);
        job.Save(record);
        _state.Files.Retain(record.InputFiles());
        return _jobs[record.Id] = job;
    }

    public void Finish(TrackedJob job, JobOutput? output, ProblemDocument? problem)
    {
        JobRecord last = job.Record with
        {
            State = problem is null ? JobState.Done : problem.ExitCode == ProblemDocument.CancelledExitCode ? JobState.Cancelled : JobState.Failed,
            Finished = DateTimeOffset.UtcNow,
            Corrections = job.Corrections(),
            Output = output,
            Error = problem,
        };
        Exception? failure = TryStore(last);
        if (failure is not null && output is not null)
        {
            // A result that a restart would not know of is no result.
            _state.Files.Release(output.Files());
            last = last with { State = JobState.Failed, Output = null, Error = _telemetry.Explain(failure) };
        }

        _state.Files.Release(last.InputFiles());

        // On a full disk, the files just deleted make room for the record.
        if (failure is not null && TryStore(last) is { } again)
            _telemetry.Log.StateNotSaved(again.Message);
        _telemetry.JobEnded(last);
        job.Finish(last);
    }

    /// <summary>Deletes the jobs and results that the rule no longer keeps.</summary>
    public void Sweep(DateTimeOffset now)
    {
        int place = 0;
        foreach (TrackedJob job in _jobs.Values.Where(job => job.IsFinished).OrderByDescending(job => job.Record.Finished))
        {
            TimeSpan? age = now - job.Record.Finished;
            if ((++place > _limits.KeepJobs || age > _limits.KeepFor) && age > Grace)
                Forget(job);
        }
    }

    /// <summary>Deletes a finished job and its results.</summary>
    public void Forget(TrackedJob job)
    {
        lock (_forgetting)
        {
            _state.Database.Delete(StateTable.Jobs, job.Record.Id);
            if (_jobs.TryRemove(job.Record.Id, out _))
                _state.Files.Release(job.Record.Output?.Files() ?? []);
        }
    }

    private Exception? TryStore(JobRecord record)
    {
        try
        {
            _state.Database.Put(StateTable.Jobs, record.Id, record);
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }
}

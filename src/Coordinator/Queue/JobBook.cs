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
        _state = state;
        _limits = limits;
        _telemetry = telemetry;
        foreach (JobRecord record in state.Database.ReadAll<JobRecord>(StateTable.Jobs))
            Restore(record);
    }

    public IEnumerable<TrackedJob> Newest() => _jobs.Values.OrderByDescending(job => job.Record.Created);

    public bool Contains(string id) => _jobs.ContainsKey(id);

    public TrackedJob Find(string id)
    {
        if (_jobs.TryGetValue(id, out TrackedJob? job))
            return job;
        throw new ProblemException(ProblemDocument.NotFound(
            $"there is no job {id}; a finished job is kept for {_limits.KeepFor.TotalHours:0.##} hours"));
    }

    public TrackedJob Add(JobRecord record)
    {
        TrackedJob job = new(record, _state.Database);
        job.Save(record);
        _state.Files.Retain(record.InputFiles());
        _jobs[record.Id] = job;
        return job;
    }

    public void Finish(TrackedJob job, JobOutput? output, ProblemDocument? problem)
    {
        JobRecord last = job.Record with
        {
            State = FinalState(problem),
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
        if (failure is not null)
            failure = TryStore(last);
        if (failure is not null)
            _telemetry.Log.StateNotSaved(failure.Message);

        _telemetry.JobEnded(last);
        job.Finish(last);
    }

    /// <summary>Deletes the jobs and results that the rule no longer keeps.</summary>
    public void Sweep(DateTimeOffset now)
    {
        IEnumerable<TrackedJob> latestFirst = _jobs.Values
            .Where(job => job.IsFinished)
            .OrderByDescending(job => job.Record.Finished);
        foreach ((int laterJobs, TrackedJob job) in latestFirst.Index())
        {
            TimeSpan? age = now - job.Record.Finished;
            bool isOverLimit = laterJobs >= _limits.KeepJobs || age > _limits.KeepFor;
            if (isOverLimit && age > Grace)
                Forget(job);
        }
    }

    /// <summary>Deletes a finished job and its results.</summary>
    public void Forget(TrackedJob job)
    {
        lock (_forgetting)
        {
            _state.Database.Delete(StateTable.Jobs, job.Record.Id);
            bool wasOnRecord = _jobs.TryRemove(job.Record.Id, out _);
            if (wasOnRecord)
                _state.Files.Release(job.Record.OutputFiles());
        }
    }

    private static JobState FinalState(ProblemDocument? problem) => problem switch
    {
        null => JobState.Done,
        { ExitCode: ProblemDocument.CancelledExitCode } => JobState.Cancelled,
        _ => JobState.Failed,
    };

    /// <summary>Takes up a job that an earlier coordinator stored. One that was running is queued again.</summary>
    private void Restore(JobRecord stored)
    {
        JobRecord record = stored.State == JobState.Running ? stored with { State = JobState.Queued } : stored;
        TrackedJob job = new(record, _state.Database);
        _jobs[record.Id] = job;
        _state.Files.Retain(job.IsFinished ? record.OutputFiles() : record.InputFiles());
    }

    /// <summary>Returns why the record could not be stored, or null.</summary>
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

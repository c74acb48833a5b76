using System.Collections.Concurrent;
using Plumb.Api;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Queue;

/// <summary>
/// Takes jobs from acceptance to their end. A job is on disk before it is accepted, and starts again after a restart.
/// Small jobs have a limit of their own, so they never wait for a long one.
/// </summary>
internal sealed class JobQueue(JobBook book, ServiceLimits limits, PrepareJob prepare, Telemetry telemetry)
    : IAsyncDisposable
{
    // One long job keeps every node busy.
    private const int LongJobsAtOnce = 1;
    private const int SmallJobsAtOnce = 4;

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(10);

    private readonly ConcurrencyLimit _long = new(LongJobsAtOnce);
    private readonly ConcurrencyLimit _small = new(SmallJobsAtOnce);
    private readonly CancellationTokenSource _stopping = new();
    private readonly ConcurrentDictionary<string, (CancellationTokenSource Cancel, Task Run)> _unfinished = new();
    private readonly Lock _admission = new();

    /// <summary>Starts again what the last coordinator left unfinished, in the order of acceptance.</summary>
    public void Resume()
    {
        lock (_admission)
        {
            foreach (TrackedJob job in book.Newest().Reverse())
            {
                if (job.IsFinished || _unfinished.ContainsKey(job.Record.Id))
                    continue;
                telemetry.Log.JobResumed(job.Record.Id);
                Start(job, work: null);
            }
        }
    }

    /// <summary>Cheap, so that a request can be refused before its body is read.</summary>
    public void CheckRoom()
    {
        if (_stopping.IsCancellationRequested)
            throw new ProblemException(ProblemDocument.Stopping);
        if (_unfinished.Count >= limits.QueueDepth)
        {
            throw new ProblemException(ProblemDocument.Busy(
                $"the queue is full at {limits.QueueDepth} jobs; try again later"));
        }
    }

    /// <summary>Checks the job, stores it and queues it. Blocks while the inputs are parsed.</summary>
    public TrackedJob Accept(JobRecord record, CancellationToken cancellation)
    {
        IJobWork work = prepare(record, cancellation);
        try
        {
            lock (_admission)
            {
                CheckRoom();
                cancellation.ThrowIfCancellationRequested();
                TrackedJob job = book.Add(record with { IsSmall = work.IsSmall });
                telemetry.JobAccepted(job.Record);
                Start(job, work);
                return job;
            }
        }
        catch
        {
            work.Dispose();
            throw;
        }
    }

    /// <summary>Asks a job to stop; <see cref="TrackedJob.Finished"/> tells when it has.</summary>
    public void Cancel(TrackedJob job)
    {
        if (_unfinished.TryGetValue(job.Record.Id, out var entry))
            _ = entry.Cancel.CancelAsync();
    }

    /// <summary>Interrupts the jobs, which stay queued on disk.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        Task allEnded = Task.WhenAll(_unfinished.Values.Select(entry => entry.Run));
        await Task.WhenAny(allEnded, Task.Delay(StopPatience));

        // A job that is still running has yet to give back its place.
        if (!_unfinished.IsEmpty)
            return;
        _long.Dispose();
        _small.Dispose();
    }

    private static void BeginAttempt(TrackedJob job)
    {
        if (job.Record.Attempts >= ServiceLimits.Attempts)
        {
            throw new ProblemException(ProblemDocument.Internal(
                $"the coordinator died {ServiceLimits.Attempts} times while this job ran, so the job is given up"));
        }

        job.Save(job.Record with
        {
            State = JobState.Running,
            Attempts = job.Record.Attempts + 1,
            Started = DateTimeOffset.UtcNow,
        });
    }

    /// <summary>A job from before a restart has no work yet: its inputs are opened when its turn comes.</summary>
    private void Start(TrackedJob job, IJobWork? work)
    {
        CancellationTokenSource cancel = new();
        _unfinished[job.Record.Id] = (cancel, RunAsync(job, work, cancel.Token));
    }

    private async Task RunAsync(TrackedJob job, IJobWork? work, CancellationToken cancelled)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancelled, _stopping.Token);
        JobOutput? output = null;
        ProblemDocument? problem = null;
        try
        {
            // Yielding lets Start enter the job among the unfinished before End takes it out.
            ConcurrencyLimit limit = job.Record.IsSmall ? _small : _long;
            output = await limit.RunAsync(Attempt, either.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        }
        catch (Exception error)
        {
            if (cancelled.IsCancellationRequested)
                problem = ProblemDocument.Cancelled($"job {job.Record.Id} was cancelled");
            else if (!_stopping.IsCancellationRequested)
                problem = telemetry.Explain(error);
        }

        work?.Dispose();
        End(job, output, problem);

        JobOutput Attempt()
        {
            BeginAttempt(job);
            work ??= prepare(job.Record, either.Token);
            return work.Run(job, either.Token);
        }
    }

    /// <summary>A job with neither output nor problem was interrupted by the coordinator's stop.</summary>
    private void End(TrackedJob job, JobOutput? output, ProblemDocument? problem)
    {
        lock (_admission)
        {
            if (output is null && problem is null)
                Postpone(job);
            else
                book.Finish(job, output, problem);
            _unfinished.TryRemove(job.Record.Id, out _);
        }
    }

    /// <summary>An orderly stop is not the job's fault, so it costs no attempt.</summary>
    private void Postpone(TrackedJob job)
    {
        try
        {
            if (job.Record.State == JobState.Running)
                job.Save(job.Record with { State = JobState.Queued, Attempts = job.Record.Attempts - 1 });
        }
        catch (Exception error)
        {
            telemetry.Log.StateNotSaved(error.Message);
        }
    }
}

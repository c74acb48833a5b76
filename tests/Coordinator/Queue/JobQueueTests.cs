using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Plumb.Api;
using Plumb.Coordinator.Monitoring;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;
using Plumb.Problem;

namespace Plumb.Coordinator.Tests;

/// <summary>
/// The queue and its book on real state, with jobs that wait at a gate. A job's id says how it behaves.
/// </summary>
public sealed class JobQueueTests : IAsyncLifetime, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly ServiceLimits Limits = new()
    {
        QueueDepth = 3,
        KeepJobs = 2,
        KeepFor = TimeSpan.FromHours(1),
    };

    private readonly ScratchFolder _folder = new();
    private readonly ManualResetEventSlim _gate = new();
    private readonly BlockingCollection<string> _started = [];
    private StateDirectory _state;
    private JobBook _book;
    private JobQueue _queue;

    [Fact]
    public async Task Long_jobs_run_in_order_and_a_small_one_passes_them()
    {
        var first = await AcceptAsync("first");
        var second = await AcceptAsync("second");
        Assert.Equal("first", NextStarted());
        Assert.Equal(JobState.Done, await EndAsync(await AcceptAsync("small")));
        Assert.Equal((JobState.Running, JobState.Queued), (first.Record.State, second.Record.State));
        _gate.Set();
        Assert.Equal(JobState.Done, await EndAsync(second));
        Assert.Equal(["small", "second"], _started);
    }

    [Fact]
    public async Task A_full_queue_refuses_until_a_job_is_cancelled_which_frees_its_upload()
    {
        TrackedJob[] jobs = [await AcceptAsync("running"), await AcceptAsync("queued"), await AcceptAsync("next")];
        Assert.Equal("running", NextStarted());
        var refusal = await Assert.ThrowsAsync<ProblemException>(() => AcceptAsync("one too many"));
        Assert.Equal(429, refusal.Problem.Status);

        foreach (var job in (TrackedJob[])[jobs[1], jobs[0]])
        {
            _queue.Cancel(job);
            Assert.Equal(JobState.Cancelled, await EndAsync(job));
            Assert.Equal(130, job.Record.Error.ExitCode);
        }

        Assert.Equal("next", NextStarted());
        Assert.Single(StoredFiles());
        await AcceptAsync("fits now");
    }

    [Fact]
    public async Task A_failure_keeps_its_cause_and_its_exit_code_through_a_restart()
    {
        await EndAsync(await AcceptAsync("small and diverging"));
        await RestartAsync();
        Assert.Equal(ProblemDocument.NotConverged("it diverged"), _book.Find("small and diverging").Record.Error);
    }

    [Fact]
    public async Task Unfinished_jobs_go_on_after_any_number_of_orderly_restarts()
    {
        await AcceptAsync("first");
        await AcceptAsync("second");
        for (var restarts = 0; restarts <= ServiceLimits.Attempts; restarts++)
        {
            Assert.Equal("first", NextStarted());
            await RestartAsync();
        }

        _gate.Set();
        Assert.Equal(JobState.Done, await EndAsync(_book.Find("second")));
        Assert.Equal(["first", "second"], _started);
    }

    [Fact]
    public async Task A_job_during_which_the_coordinator_keeps_dying_is_given_up()
    {
        var record = NewRecord("fatal") with { State = JobState.Running, Attempts = ServiceLimits.Attempts };
        _state.Database.Put(StateTable.Jobs, "fatal", record);
        await RestartAsync();
        Assert.Equal(JobState.Failed, await EndAsync(_book.Find("fatal")));
        Assert.Empty(_started);
    }

    [Fact]
    public async Task Results_go_when_they_are_too_old_or_too_many_and_unfinished_jobs_stay()
    {
        await AcceptAsync("running");
        foreach (var id in (string[])["small 1", "small 2", "small 3"])
            await EndAsync(await AcceptAsync(id));
        var now = _book.Find("small 3").Record.Finished.Value;

        _book.Sweep(_book.Find("small 1").Record.Finished.Value);
        Assert.Equal(4, StoredFiles().Length);
        _book.Sweep(now.AddMinutes(30));
        Assert.Equal(["small 3", "small 2", "running"], _book.Newest().Select(job => job.Record.Id));
        Assert.Equal(3, StoredFiles().Length);
        _book.Sweep(now.AddMinutes(61));
        await RestartAsync();
        Assert.Equal("running", Assert.Single(_book.Newest()).Record.Id);
        Assert.Single(StoredFiles());
    }

    public Task InitializeAsync()
    {
        Telemetry telemetry = new(NullLogger.Instance);
        _state = new(_folder.Root);
        _book = new(_state, Limits, telemetry);
        _queue = new(_book, Limits, (record, _) => new GatedWork(this, record.Id), telemetry);
        _queue.Resume();
        return Task.CompletedTask;
    }

    public async Task DisposeAsync()
    {
        await _queue.DisposeAsync();
        _state.Dispose();
    }

    public void Dispose()
    {
        _gate.Dispose();
        _started.Dispose();
        _folder.Dispose();
    }

    private static JobRecord NewRecord(string id, params Upload[] uploads)
    {
        Dictionary<Role, InputRecord> inputs = new() { [Role.Matrix] = new("A") { Uploads = uploads } };
        return new(id, new() { Command = JobCommand.Factor }, inputs, DateTimeOffset.UtcNow);
    }

    private static async Task<JobState> EndAsync(TrackedJob job)
    {
        await job.Finished.WaitAsync(Patience);
        return job.Record.State;
    }

    private async Task<TrackedJob> AcceptAsync(string id)
    {
        var upload = await _state.Files.ReceiveAsync([], new MemoryStream([1]), default);
        try
        {
            return _queue.Accept(NewRecord(id, new Upload("A", upload)), default);
        }
        finally
        {
            _state.Files.Release([upload]);
        }
    }

    private async Task RestartAsync()
    {
        await DisposeAsync();
        await InitializeAsync();
    }

    private string NextStarted() => _started.TryTake(out var id, Patience) ? id : null;

    private string[] StoredFiles() => Directory.GetFiles(_folder["files"]);

    private sealed class GatedWork(JobQueueTests tests, string id) : IJobWork
    {
        public bool IsSmall => id.StartsWith("small", StringComparison.Ordinal);

        public JobOutput Run(TrackedJob job, CancellationToken cancellation)
        {
            tests._started.Add(id, CancellationToken.None);
            if (!IsSmall)
                tests._gate.Wait(cancellation);
            if (id.EndsWith("diverging", StringComparison.Ordinal))
                throw new NotConvergedException("it diverged");

            var result = tests._state.Files.Adopt(tests._folder.Write($"{id}.npy", id));
            return new(JsonElement.Parse("{}")) { Result = result };
        }

        public void Dispose()
        {
        }
    }
}

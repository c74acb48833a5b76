using System.Diagnostics;
using Plumb.Api;
using Plumb.Client.Http;

namespace Plumb.Client.Jobs;

/// <summary>A job that a coordinator has accepted. It outlives a restart there, and so does the wait for it.</summary>
internal sealed class RemoteJob(Connection connection, string id)
{
    /// <summary>The coordinator holds its answer this long, unless the job ends. A watcher needs news sooner.</summary>
    private const string UnwatchedSeconds = "10", WatchedSeconds = "0.2";

    private static readonly TimeSpan RestartPatience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    private readonly string _route = Routes.Job(id);

    public string Id => id;

    public static async Task<RemoteJob> SubmitAsync(Connection connection, JobForm form, CancellationToken cancellation)
    {
        JobView job = await connection.UploadAsync<JobView>(Routes.Jobs, form.ToContent(), cancellation)
            .ConfigureAwait(false);
        return new(connection, job.Id);
    }

    public Task<JobView> LookAsync(CancellationToken cancellation) =>
        connection.GetAsync<JobView>(_route, cancellation);

    /// <summary>Returns the job once it is done, and throws its error if it ends otherwise.</summary>
    /// <param name="watch">Sees the job several times a second while it is unfinished.</param>
    /// <param name="cancellation">Ends the wait, and leaves the job running.</param>
    public async Task<JobView> WaitAsync(Action<JobView>? watch, CancellationToken cancellation)
    {
        string route = $"{_route}?wait={(watch is null ? UnwatchedSeconds : WatchedSeconds)}";
        while (true)
        {
            JobView job = await RetryAsync(() => connection.GetAsync<JobView>(route, cancellation), cancellation)
                .ConfigureAwait(false);
            if (job.Error is { } problem)
                throw CoordinatorText.ToException(problem);
            if (job.State == JobState.Done)
                return job;
            watch?.Invoke(job);
        }
    }

    /// <summary>As <see cref="WaitAsync"/>, for the job's owner: cancelling the wait cancels the job too.</summary>
    public async Task<JobView> AttendAsync(Action<JobView>? watch, CancellationToken cancellation)
    {
        try
        {
            return await WaitAsync(watch, cancellation).ConfigureAwait(false);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // The job may have ended, or the coordinator gone. Either way the caller hears only of its cancellation.
            using CancellationTokenSource limit = new(CancelPatience);
            await connection.DeleteAsync(_route, limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    /// <summary>Brings what the coordinator keeps of a job that is done to this machine.</summary>
    public async Task<JobFiles> DownloadAsync(JobView job, bool wantResidual, CancellationToken cancellation)
    {
        JobFiles files = new();
        try
        {
            if (IsKeptByCoordinator(job.Result))
                files.Result = await DownloadAsync("result", files, cancellation).ConfigureAwait(false);
            if (wantResidual && IsKeptByCoordinator(job.Residual))
                files.Residual = await DownloadAsync("residual", files, cancellation).ConfigureAwait(false);
            return files;
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    private static bool IsKeptByCoordinator(string? place) => place is not null && !Submission.IsShared(place);

    private Task<string> DownloadAsync(string name, JobFiles files, CancellationToken cancellation)
    {
        return RetryAsync(Download, cancellation);

        Task<string> Download() => connection.DownloadAsync(
            new(HttpMethod.Get, $"{_route}/{name}"),
            (response, stop) => files.SaveAsync(name, response, stop),
            cancellation);
    }

    /// <summary>Repeats a call while the coordinator cannot be reached, for as long as a restart may take.</summary>
    private async Task<T> RetryAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        ClientNames names = connection.Names;
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                return await call().ConfigureAwait(false);
            }
            catch (ClusterException error) when (error.IsUnreachable)
            {
                outage ??= Stopwatch.StartNew();
                if (outage.Elapsed > RestartPatience)
                    throw new ClusterException($"{error.Message}; when it is back, {names.Resume(id)}", error);
                await Task.Delay(RetryPause, cancellation).ConfigureAwait(false);
            }
            catch (InvalidInputException error) when (outage is not null)
            {
                throw new ClusterException(
                    $"the coordinator came back without job {id}; "
                    + $"only with {names.StateDirectory} do jobs outlast a restart",
                    error);
            }
        }
    }
}

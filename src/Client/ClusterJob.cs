using System.Text.Json.Nodes;
using Plumb.Api;
using Plumb.Client.Http;
using Plumb.Client.Jobs;
using Plumb.Problem;

namespace Plumb.Client;

/// <summary>
/// A job that a coordinator has accepted. It goes on without this program, and <see cref="ClusterClient.GetJobAsync"/>
/// finds it again. Any number of threads may use it at once, for as long as its <see cref="ClusterClient"/> is open.
/// </summary>
public sealed class ClusterJob
{
    /// <summary>The coordinator holds its answer this long, unless the job ends. A watcher needs news sooner.</summary>
    private const string UnwatchedSeconds = "10", WatchedSeconds = "0.2";

    private readonly Connection _connection;
    private readonly string _route;

    internal ClusterJob(Connection connection, JobView view)
    {
        _connection = connection;
        _route = Routes.Job(view.Id);
        Id = view.Id;
        Command = view.Command;
    }

    /// <summary>Its id, which the <c>plumb</c> command and the HTTP API know too.</summary>
    public string Id { get; }

    internal JobCommand Command { get; }

    /// <summary>Where it stands now.</summary>
    public async Task<ClusterProgress> GetProgressAsync(CancellationToken cancellationToken = default) =>
        ClusterProgress.Of(await _connection.GetAsync<JobView>(_route, cancellationToken).ConfigureAwait(false));

    /// <summary>Waits until it is done, and for up to a minute for a coordinator that restarts.</summary>
    /// <param name="progress">Hears of it a few times a second, and once of its end.</param>
    /// <param name="cancellationToken">Ends the wait, and leaves the job running.</param>
    /// <exception cref="InvalidInputException">An input could not be used, or the job is no longer kept.</exception>
    /// <exception cref="NotConvergedException">The method did not converge.</exception>
    /// <exception cref="ClusterException">The cluster could not finish it, or it was cancelled.</exception>
    public async Task<ClusterResult> WaitAsync(
        IProgress<ClusterProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        string route = $"{_route}?wait={(progress is null ? UnwatchedSeconds : WatchedSeconds)}";
        while (true)
        {
            JobView job = await Outages.OutlastAsync(Look, Id, _connection.Names, cancellationToken)
                .ConfigureAwait(false);
            progress?.Report(ClusterProgress.Of(job));
            if (job.Error is { } problem)
                throw CoordinatorText.ToException(problem);
            if (job.State == JobState.Done)
                return new(_connection, job);
        }

        Task<JobView> Look() => _connection.GetAsync<JobView>(route, cancellationToken);
    }

    /// <summary>Cancels it, and waits a few seconds for it to stop.</summary>
    /// <returns>False if that was too late: it is done, or has failed.</returns>
    public async Task<bool> CancelAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            await RequestCancelAsync(cancellationToken).ConfigureAwait(false);
            return true;
        }
        catch (InvalidInputException error) when (error.InnerException is ProblemException { Problem.Status: 409 })
        {
            return false;
        }
    }

    /// <summary>Deletes a job that has ended, and its results, ahead of the coordinator's clean-up.</summary>
    /// <exception cref="InvalidInputException">It has not ended, or is gone already.</exception>
    public Task DeleteAsync(CancellationToken cancellationToken = default) =>
        _connection.DeleteAsync($"{_route}/result", cancellationToken);

    /// <summary>Returns the job's document, and throws if it is too late.</summary>
    internal Task<JsonObject> RequestCancelAsync(CancellationToken cancellation) =>
        _connection.DeleteAsync<JsonObject>(_route, cancellation);
}

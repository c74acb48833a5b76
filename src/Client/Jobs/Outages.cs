using System.Diagnostics;
using Plumb.Api;
using Plumb.Client.Http;

namespace Plumb.Client.Jobs;

/// <summary>A job outlives a restart of its coordinator, and so do waiting for it and fetching from it.</summary>
internal static class Outages
{
    private static readonly TimeSpan RestartPatience = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);

    /// <summary>Repeats a call while the coordinator cannot be reached, for as long as a restart may take.</summary>
    public static async Task<T> OutlastAsync<T>(
        Func<Task<T>> call, string id, ClientNames names, CancellationToken cancellation)
    {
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
            catch (InvalidInputException error) when (outage is not null && IsNotFound(error))
            {
                throw new ClusterException(
                    $"the coordinator came back without job {id}; "
                    + $"only with {names.StateDirectory} do jobs outlast a restart",
                    error);
            }
        }
    }

    private static bool IsNotFound(PlumbException error) =>
        error.InnerException is ProblemException { Problem.Status: 404 };
}

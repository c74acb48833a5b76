using Plumb.Api;
using Plumb.Coordinator.Inputs;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.Settings;
using Plumb.Coordinator.State;

namespace Plumb.Coordinator.Work;

/// <summary>
/// Requests on a named matrix whose caller waits for the answer. They are not stored, and never wait for a queued job.
/// </summary>
internal sealed class DirectRequests(WorkContext context, ServiceLimits limits) : IDisposable
{
    private const int SmallAtOnce = 8;
    private const int LongAtOnce = 2;

    private readonly ConcurrencyLimit _small = new(SmallAtOnce);
    private readonly ConcurrencyLimit _long = new(LongAtOnce);
    private int _admitted;

    /// <summary>
    /// Takes a place among those that wait, before the body is read. <see cref="Leave"/> gives it back.
    /// </summary>
    public void Enter()
    {
        int admitted = Interlocked.Increment(ref _admitted);
        if (admitted <= limits.QueueDepth)
            return;
        Leave();
        throw new ProblemException(ProblemDocument.Busy(
            $"{limits.QueueDepth} requests are waiting already; try again later"));
    }

    public void Leave() => Interlocked.Decrement(ref _admitted);

    /// <summary>
    /// All but small vectors wait on disk, and are parsed a few requests at a time, so that many callers take little
    /// memory. A request counts as small until its plan shows otherwise.
    /// </summary>
    public async Task<DirectAnswer> RunAsync(
        NamedMatrix matrix, Submission asked, DirectInput vectors, CancellationToken cancellation)
    {
        using DirectWork work = new(context, matrix, cancellation);
        DirectAnswer? answer = await _small.RunAsync(PrepareAndRunIfSmall, cancellation);
        return answer ?? await _long.RunAsync(work.Run, cancellation);

        DirectAnswer? PrepareAndRunIfSmall()
        {
            work.Prepare(asked, vectors);
            return work.IsSmall ? work.Run() : null;
        }
    }

    public void Dispose()
    {
        _small.Dispose();
        _long.Dispose();
    }
}

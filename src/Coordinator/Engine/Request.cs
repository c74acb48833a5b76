using Plumb.Coordinator.Scheduling;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>What the dispatcher needs to send a round to a node.</summary>
/// <param name="Message">Its task and its blocks are filled in as it is sent.</param>
/// <param name="Nodes">The dispatcher adds each node that it sends the round to, under its own lock.</param>
/// <param name="Ranges">In which the result is merged. With none, each partial comes straight up.</param>
internal sealed record RoundOrder(
    long Job,
    string Label,
    RunRound Message,
    Payload Operand,
    HashSet<long> Nodes,
    SumRange[] Ranges,
    JobSlices Slices);

/// <summary>The partial of some blocks or the total of a range, with the command that says which.</summary>
internal readonly record struct Arrival(Command Acceptance, Payload Sums);

/// <summary>
/// Where a job's thread waits for a round or a load. Partials queue here, so that merging is that thread's work and
/// not an actor's.
/// </summary>
/// <remarks>
/// <c>_gate</c> guards every field. The dispatcher calls in while it holds its own lock, so nothing here calls out
/// while it holds this one.
/// </remarks>
/// <param name="order">Null for a wait until the matrix is loaded.</param>
internal sealed class Request(long id, int blocks, RoundOrder? order) : IDisposable
{
    // Partials up to this size are not worth waking the job for: they can all be merged at the end.
    private const long SmallBytes = 8 << 10;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    private readonly object _gate = new();
    private readonly Queue<Arrival> _partials = new();
    private readonly Dictionary<BlockRun, double> _fractions = [];
    private Exception? _failure;
    private bool _ended;

    public long Id => id;

    public RoundOrder? Order => order;

    /// <summary>How much of the round is done, from 0 to 1.</summary>
    public double Fraction
    {
        get
        {
            lock (_gate)
                return _fractions.Sum(run => run.Key.Count * run.Value) / blocks;
        }
    }

    public void Report(BlockRun run, double fraction)
    {
        lock (_gate)
            _fractions[run] = fraction;
    }

    public void Add(Arrival arrival)
    {
        lock (_gate)
        {
            _partials.Enqueue(arrival);
            if (arrival.Sums.Length > SmallBytes)
                Monitor.Pulse(_gate);
        }
    }

    /// <summary>The first end counts.</summary>
    public void End(Exception? failure)
    {
        lock (_gate)
        {
            if (!_ended)
            {
                _ended = true;
                _failure = failure;
            }

            Monitor.Pulse(_gate);
        }
    }

    /// <summary>
    /// Hands over the partials as they come, and calls back at times in between, until the request completes or
    /// throws.
    /// </summary>
    public void Wait(Action<Arrival>? accept, Action report, CancellationToken cancellation)
    {
        using CancellationTokenRegistration registration =
            cancellation.Register(() => End(new OperationCanceledException(cancellation)));
        while (true)
        {
            Arrival? next = null;
            lock (_gate)
            {
                if (!_ended && _partials.Count == 0)
                    Monitor.Wait(_gate, ProgressInterval);
                if (_failure is not null)
                    throw _failure;
                if (_partials.Count > 0)
                    next = _partials.Dequeue();
                else if (_ended)
                    return;
            }

            if (next is { } arrived)
                accept?.Invoke(arrived);
            report();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            while (_partials.TryDequeue(out var left))
                left.Sums.Dispose();
        }
    }
}

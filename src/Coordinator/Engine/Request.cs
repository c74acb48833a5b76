using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>What the dispatcher needs to send a round to a node.</summary>
/// <param name="Message">Its task and its blocks are filled in as it is sent.</param>
/// <param name="Nodes">The dispatcher adds each node that it sends the round to, under its own lock.</param>
internal sealed record RoundOrder(long Job, string Label, RunRound Message, Payload Operand, HashSet<long> Nodes);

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
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    private readonly object _gate = new();
    private readonly Queue<(BlockRun Blocks, Payload Partial)> _partials = new();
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

    public void Add(BlockRun run, Payload partial)
    {
        lock (_gate)
        {
            _partials.Enqueue((run, partial));
            _fractions[run] = 1;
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
    public void Wait(Action<BlockRun, Payload>? accept, Action report, CancellationToken cancellation)
    {
        using CancellationTokenRegistration registration =
            cancellation.Register(() => End(new OperationCanceledException(cancellation)));
        while (true)
        {
            (BlockRun Blocks, Payload Partial)? next = null;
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
                accept?.Invoke(arrived.Blocks, arrived.Partial);
            report();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            while (_partials.TryDequeue(out var left))
                left.Partial.Dispose();
        }
    }
}

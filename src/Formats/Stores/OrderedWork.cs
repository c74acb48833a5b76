using System.Runtime.ExceptionServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Works on the items of a sequence in parallel, and delivers them in order. A thread holds one item at a time,
/// which bounds the memory. A failure waits its turn too, so the one reported is the first in the file, whatever
/// the threads do.
/// </summary>
internal sealed class OrderedWork
{
    /// <summary>The item ahead is usually moments from done, and a thread that sleeps is slow to wake.</summary>
    private const int SpinsBeforeSleep = 2000;

    private readonly Lock _takeGate = new();
    private readonly object _turnGate = new();
    private long _taken;
    private long _delivered;
    private bool _exhausted;
    private volatile ExceptionDispatchInfo? _failure;

    public static void Run(int threads, Func<Worker> createWorker, CancellationToken cancellation)
    {
        OrderedWork work = new();
        Team.For(threads, threads, _ => work.Drain(createWorker(), cancellation));
        work._failure?.Throw();
    }

    private static ExceptionDispatchInfo? Attempt(Action step)
    {
        try
        {
            step();
            return null;
        }
        catch (Exception exception)
        {
            return ExceptionDispatchInfo.Capture(exception);
        }
    }

    private void Drain(Worker worker, CancellationToken cancellation)
    {
        while (_failure is null)
        {
            if (Take(worker, cancellation) is not (long turn, var failure))
                return;
            failure ??= Attempt(worker.Process);
            AwaitTurn(turn);
            if (_failure is null)
                _failure = failure ?? Attempt(worker.Deliver);
            EndTurn();
        }
    }

    /// <summary>The next item's turn, or null at the end. A failure to take one has a turn too, the last.</summary>
    private (long Turn, ExceptionDispatchInfo? Failure)? Take(Worker worker, CancellationToken cancellation)
    {
        lock (_takeGate)
        {
            if (_exhausted)
                return null;
            ExceptionDispatchInfo? failure = Attempt(() =>
            {
                cancellation.ThrowIfCancellationRequested();
                _exhausted = !worker.Take();
            });
            if (_exhausted)
                return null;
            _exhausted = failure is not null;
            return (_taken++, failure);
        }
    }

    private void EndTurn()
    {
        lock (_turnGate)
        {
            _delivered++;
            Monitor.PulseAll(_turnGate);
        }
    }

    private void AwaitTurn(long turn)
    {
        for (int spins = 0; spins < SpinsBeforeSleep && Volatile.Read(ref _delivered) != turn; spins++)
            Thread.SpinWait(4);
        lock (_turnGate)
        {
            while (_delivered != turn)
                Monitor.Wait(_turnGate);
        }
    }

    /// <summary>One thread's steps. Take, which is false at the end, and Deliver run on one thread at a time.</summary>
    public sealed record Worker(Func<bool> Take, Action Process, Action Deliver);
}

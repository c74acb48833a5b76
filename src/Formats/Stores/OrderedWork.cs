using System.Runtime.ExceptionServices;
using Plumb.Kernels;

namespace Plumb.Formats;

/// <summary>
/// Works on the pieces of a sequence in parallel, and delivers them in order. A thread holds one piece at a time, which bounds
/// the memory. A failure waits its turn too, so the one reported is the first in the file, whatever the threads do.
/// </summary>
internal sealed class OrderedWork
{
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
            long turn;
            ExceptionDispatchInfo? failure;
            lock (_takeGate)
            {
                failure = _exhausted ? null : Attempt(() =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    _exhausted = !worker.Take();
                });
                if (_exhausted)
                    return;
                _exhausted = failure is not null;
                turn = _taken++;
            }

            failure ??= Attempt(worker.Process);
            AwaitTurn(turn);
            _failure ??= failure ?? Attempt(worker.Deliver);
            lock (_turnGate)
            {
                _delivered++;
                Monitor.PulseAll(_turnGate);
            }
        }
    }

    private void AwaitTurn(long turn)
    {
        // The piece ahead is usually moments from done, and a thread that sleeps is slow to wake.
        for (int spins = 0; spins < 2000 && Volatile.Read(ref _delivered) != turn; spins++)
            Thread.SpinWait(4);
        lock (_turnGate)
        {
            while (_delivered != turn)
                Monitor.Wait(_turnGate);
        }
    }

    /// <summary>One thread's steps. Take, which is false at the end, and Deliver each run on one thread at a time.</summary>
    public sealed record Worker(Func<bool> Take, Action Process, Action Deliver);
}

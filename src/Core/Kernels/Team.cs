using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Plumb.Kernels;

/// <summary>
/// A parallel loop that allocates nothing and starts in microseconds. Its threads are its own, so that
/// kernels at full load never starve the thread pool on which heartbeats and requests run.
/// </summary>
internal static class Team
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 5000;
    private static readonly object Gate = new();
    private static readonly List<Loop> Open = new(64);
    private static int _helpers;
    private static int _sleeping;
    private static int _posted;

    [ThreadStatic]
    private static Loop? _spare;

    /// <summary>
    /// Runs body(0) … body(count − 1), started in that order, on the caller and up to threads − 1 helpers.
    /// Calls may nest and may come from several threads. The first exception is thrown again here.
    /// </summary>
    public static void For(int count, int threads, Action<int> body)
    {
        if (Math.Min(count, threads) <= 1)
        {
            for (int i = 0; i < count; i++)
                body(i);
            return;
        }

        Loop loop = _spare ?? new Loop();
        _spare = null;
        loop.Reset(count, Math.Min(count, threads) - 1, body);
        Post(loop);
        loop.Drain();
        lock (Gate)
            Open.Remove(loop);
        ExceptionDispatchInfo? failure = loop.Finish();
        _spare = loop;
        failure?.Throw();
    }

    private static void Post(Loop loop)
    {
        lock (Gate)
        {
            for (; _helpers < loop.Vacancies; _helpers++)
                new Thread(Help) { IsBackground = true, Name = "plumb kernel" }.UnsafeStart();
            Open.Add(loop);
            _posted++;
            if (_sleeping > 0)
                Monitor.PulseAll(Gate);
        }
    }

    private static void Help()
    {
        while (true)
        {
            Loop? loop = Join(out int seen);
            if (loop is null)
            {
                AwaitPost(seen);
                continue;
            }

            loop.Drain();
            loop.Leave();
        }
    }

    private static Loop? Join(out int seen)
    {
        lock (Gate)
        {
            seen = _posted;
            foreach (Loop loop in Open)
            {
                if (loop.TryJoin())
                    return loop;
            }

            return null;
        }
    }

    private static void AwaitPost(int seen)
    {
        // Loops come in quick runs, and waking a sleeper costs more than a small loop does.
        long deadline = Stopwatch.GetTimestamp() + SpinTicks;
        while (Volatile.Read(ref _posted) == seen && Stopwatch.GetTimestamp() < deadline)
            Thread.SpinWait(8);
        lock (Gate)
        {
            _sleeping++;
            while (_posted == seen)
                Monitor.Wait(Gate);
            _sleeping--;
        }
    }

    private sealed class Loop
    {
        private Action<int>? _body;
        private ExceptionDispatchInfo? _failure;
        private int _count;
        private int _next;
        private int _active;

        public int Vacancies { get; private set; }

        public void Reset(int count, int helpers, Action<int> body) => (_count, _next, Vacancies, _body, _failure) = (count, 0, helpers, body, null);

        public bool TryJoin()
        {
            if (Vacancies == 0 || Volatile.Read(ref _next) >= _count)
                return false;
            Vacancies--;
            Interlocked.Increment(ref _active);
            return true;
        }

        public void Leave() => Interlocked.Decrement(ref _active);

        public void Drain()
        {
            try
            {
                for (int i; Volatile.Read(ref _failure) is null && (i = Interlocked.Increment(ref _next) - 1) < _count;)
                    _body!(i);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        public ExceptionDispatchInfo? Finish()
        {
            for (SpinWait wait = default; Volatile.Read(ref _active) > 0;)
                wait.SpinOnce(sleep1Threshold: 20_000);
            _body = null;
            return _failure;
        }
    }
}

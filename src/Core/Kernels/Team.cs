using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Plumb.Kernels;

/// <summary>
/// A parallel loop that allocates nothing and starts in microseconds. Its threads are its own, so that
/// kernels at full load never starve the thread pool on which heartbeats and requests run.
/// </summary>
internal static class Team
{
    /// <summary>More loops than are ever likely to be open at once, so that their list need not grow.</summary>
    private const int ExpectedLoops = 64;

    /// <summary>An idle helper pauses this often between two readings of the clock.</summary>
    private const int PausesPerLook = 8;

    /// <summary>A sleep takes a millisecond, so a caller waits this many turns for its helpers before one.</summary>
    private const int TurnsBeforeSleep = 20_000;

    /// <summary>
    /// An idle helper stays awake for 200 µs. Loops come in quick runs, and waking a sleeper costs more than a small
    /// loop does.
    /// </summary>
    private static readonly long AwakeTicks = Stopwatch.Frequency / 5000;

    private static readonly object Gate = new();
    private static readonly List<Loop> Open = new(ExpectedLoops);
    private static int _helpers;
    private static int _sleeping;

    /// <summary>Counts the loops ever posted. A helper that sees it change looks for work.</summary>
    private static int _posted;

    /// <summary>This thread's last loop, for reuse. It is null while in use, so a nested call makes its own.</summary>
    [ThreadStatic]
    private static Loop? _spare;

    /// <summary>
    /// Runs body(0) … body(count − 1), started in that order, on the caller and up to threads − 1 helpers.
    /// Calls may nest and may come from several threads. The first exception is thrown again here.
    /// </summary>
    public static void For(int count, int threads, Action<int> body)
    {
        int members = Math.Min(count, threads);
        if (members <= 1)
        {
            for (int i = 0; i < count; i++)
                body(i);
            return;
        }

        Loop loop = _spare ?? new Loop();
        _spare = null;
        loop.Reset(count, helpers: members - 1, body);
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
            while (_helpers < loop.Vacancies)
            {
                new Thread(Help) { IsBackground = true, Name = "plumb kernel" }.UnsafeStart();
                _helpers++;
            }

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
        long deadline = Stopwatch.GetTimestamp() + AwakeTicks;
        while (Volatile.Read(ref _posted) == seen && Stopwatch.GetTimestamp() < deadline)
            Thread.SpinWait(PausesPerLook);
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
        private int _activeHelpers;

        /// <summary>How many more helpers may join.</summary>
        public int Vacancies { get; private set; }

        public void Reset(int count, int helpers, Action<int> body)
        {
            _count = count;
            _next = 0;
            _body = body;
            _failure = null;
            Vacancies = helpers;
        }

        /// <summary>Called with the gate held.</summary>
        public bool TryJoin()
        {
            if (Vacancies == 0 || Volatile.Read(ref _next) >= _count)
                return false;
            Vacancies--;
            Interlocked.Increment(ref _activeHelpers);
            return true;
        }

        public void Leave() => Interlocked.Decrement(ref _activeHelpers);

        /// <summary>Takes indices until none is left, or until any member has failed.</summary>
        public void Drain()
        {
            try
            {
                while (Volatile.Read(ref _failure) is null)
                {
                    int index = Interlocked.Increment(ref _next) - 1;
                    if (index >= _count)
                        return;
                    _body!(index);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        /// <summary>Waits for the helpers to leave, and returns the first failure.</summary>
        public ExceptionDispatchInfo? Finish()
        {
            SpinWait wait = default;
            while (Volatile.Read(ref _activeHelpers) > 0)
                wait.SpinOnce(sleep1Threshold: TurnsBeforeSleep);
            _body = null;
            return _failure;
        }
    }
}

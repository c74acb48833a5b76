namespace Plumb.Protocol;

/// <summary>
/// Starts long or blocking work at once, on threads apart from the pool that carries heartbeats and requests.
/// Nothing queues, so short work never waits for long work; the callers bound how much there is.
/// </summary>
internal static class WorkThreads
{
    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(30);
    private static readonly List<Slot> Idle = [];

    /// <summary>The work must not throw.</summary>
    public static void Start(Action work)
    {
        lock (Idle)
        {
            if (Idle.Count > 0)
            {
                Idle[^1].Give(work);
                Idle.RemoveAt(Idle.Count - 1);
                return;
            }
        }

        Slot slot = new();
        slot.Give(work);
        new Thread(slot.Serve) { IsBackground = true, Name = "plumb work" }.UnsafeStart();
    }

    private sealed class Slot
    {
        private readonly object _gate = new();
        private Action? _work;

        public void Give(Action work)
        {
            lock (_gate)
            {
                _work = work;
                Monitor.Pulse(_gate);
            }
        }

        public void Serve()
        {
            while (true)
            {
                bool worked = RunNext();
                lock (Idle)
                {
                    if (worked)
                        Idle.Add(this);
                    else if (Idle.Remove(this))
                        return;
                }
            }
        }

        private bool RunNext()
        {
            Action? work;
            lock (_gate)
            {
                if (_work is null)
                    Monitor.Wait(_gate, IdleLife);
                (work, _work) = (_work, null);
            }

            work?.Invoke();
            return work is not null;
        }
    }
}

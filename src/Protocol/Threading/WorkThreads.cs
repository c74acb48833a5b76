namespace Plumb.Protocol;

/// <summary>
/// Starts long or blocking work at once, on threads apart from the pool that carries heartbeats and requests.
/// Nothing queues, so short work never waits for long work; the callers bound how much there is.
/// </summary>
/// <remarks>
/// The lock on <c>Idle</c> guards that list, and a slot's <c>_gate</c> its work. Who holds both took Idle's first.
/// </remarks>
internal static class WorkThreads
{
    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(30);

    // The latest to finish is used first, so that threads beyond the need stay idle and end.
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

    /// <summary>One thread, and the work that it is to do next.</summary>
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
                    {
                        Idle.Add(this);
                        continue;
                    }

                    // If it is off the list, it was given work just as its wait ran out.
                    bool wasIdle = Idle.Remove(this);
                    if (wasIdle)
                        return;
                }
            }
        }

        /// <summary>False if no work came in time.</summary>
        private bool RunNext()
        {
            Action? work;
            lock (_gate)
            {
                if (_work is null)
                    Monitor.Wait(_gate, IdleLife);
                work = _work;
                _work = null;
            }

            work?.Invoke();
            return work is not null;
        }
    }
}

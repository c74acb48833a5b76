using Plumb.Api;
using Plumb.Coordinator.Engine;

namespace Plumb.Coordinator.Monitoring;

/// <summary>The coordinator's own row of the timeline: the QR and the inversion, for which the nodes wait.</summary>
internal sealed class CoordinatorTimeline
{
    // Two spans a factorization, so about as many jobs as the dashboard lists.
    private const int Kept = 200;

    private readonly LinkedList<WorkSpan> _spans = [];

    public IReadOnlyList<WorkSpan> Spans()
    {
        lock (_spans)
            return [.. _spans];
    }

    /// <summary>Notes a job's phases on their way to <paramref name="next"/>.</summary>
    public Follower Follow(string label, IProgress<ProgressUpdate>? next) => new(this, label, next);

    /// <summary>The caller locks.</summary>
    private LinkedListNode<WorkSpan> Open(string label, Phase phase, DateTimeOffset start)
    {
        WorkSpan span = new("coordinator", label, ApiJson.Name(phase), start, End: null);
        LinkedListNode<WorkSpan> open = _spans.AddLast(span);
        if (_spans.Count > Kept)
            _spans.RemoveFirst();
        return open;
    }

    internal sealed class Follower(CoordinatorTimeline timeline, string label, IProgress<ProgressUpdate>? next)
        : IProgress<ProgressUpdate>, IDisposable
    {
        private Phase? _phase;
        private LinkedListNode<WorkSpan>? _open;

        public void Report(ProgressUpdate value)
        {
            Enter(value.Phase);
            next?.Report(value);
        }

        public void Dispose() => Enter(null);

        private void Enter(Phase? phase)
        {
            lock (timeline._spans)
            {
                if (phase == _phase)
                    return;
                _phase = phase;

                DateTimeOffset now = DateTimeOffset.UtcNow;
                _open?.Value = _open.Value with { End = now };
                _open = phase is Phase.Qr or Phase.Invert ? timeline.Open(label, phase.Value, now) : null;
            }
        }
    }
}

namespace Plumb.Coordinator.Engine;

/// <summary>The tasks under way and the latest finished ones. The caller locks.</summary>
internal sealed class Timeline
{
    private const int Kept = 1024;

    private readonly Dictionary<long, WorkSpan> _running = [];
    private readonly Queue<WorkSpan> _finished = new();

    public void Start(long task, string address, string label, string phase) => _running[task] = new(address, label, phase, DateTimeOffset.UtcNow, null);

    public void End(long task)
    {
        if (!_running.Remove(task, out WorkSpan? span))
            return;
        if (_finished.Count == Kept)
            _finished.Dequeue();
        _finished.Enqueue(span with { End = DateTimeOffset.UtcNow });
    }

    public WorkSpan[] Spans() => [.. _finished.Concat(_running.Values).OrderBy(span => span.Start)];
}

namespace Plumb.Coordinator.Engine;

/// <summary>The tasks under way and the latest finished ones. The dispatcher's lock guards it.</summary>
internal sealed class Timeline
{
    // Bounds the memory, and what the dashboard is sent.
    private const int MaxFinished = 1024;

    private readonly Dictionary<long, WorkSpan> _running = [];
    private readonly Queue<WorkSpan> _finished = new();

    public void Start(long task, string address, string label, string phase) =>
        _running[task] = new(address, label, phase, DateTimeOffset.UtcNow, End: null);

    public void End(long task)
    {
        if (!_running.Remove(task, out WorkSpan? span))
            return;
        if (_finished.Count == MaxFinished)
            _finished.Dequeue();
        _finished.Enqueue(span with { End = DateTimeOffset.UtcNow });
    }

    public WorkSpan[] Spans() => [.. _finished.Concat(_running.Values).OrderBy(span => span.Start)];
}

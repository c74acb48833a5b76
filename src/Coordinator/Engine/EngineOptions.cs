using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

internal sealed record EngineOptions(NetworkOptions Network)
{
    /// <summary>How long work waits while no node can take it, before it fails.</summary>
    public TimeSpan WorkerWait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Hears of nodes that come and go, one line at a time, from any thread.</summary>
    public Action<Severity, string> Log { get; init; } = (_, _) => { };
}

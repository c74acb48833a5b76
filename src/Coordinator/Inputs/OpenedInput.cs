using Plumb.Coordinator.Engine;

namespace Plumb.Coordinator.Inputs;

/// <summary>An input as the engine takes it. It owns the source, if there is one.</summary>
internal sealed record OpenedInput(string Label, DataOrigin Origin) : IDisposable
{
    public void Dispose() => (Origin as DataOrigin.Streamed)?.Source.Dispose();
}

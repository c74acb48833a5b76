namespace Plumb.Coordinator.Scheduling;

internal sealed class NodeState(long memoryBytes)
{
    public long MemoryBytes => memoryBytes;

    /// <summary>It gets no more blocks, but serves those it has until they are elsewhere.</summary>
    public bool IsDraining { get; set; }
}

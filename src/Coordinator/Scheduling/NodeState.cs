namespace Plumb.Coordinator.Scheduling;

internal sealed class NodeState(long memoryBytes)
{
    public long MemoryBytes => memoryBytes;

    /// <summary>Whether it has a bulk path, and so may exchange partials with other nodes.</summary>
    public bool IsLinked { get; init; } = true;

    /// <summary>Whether its disk outlives it.</summary>
    public bool KeepsPieces { get; init; }

    /// <summary>By a matrix's key, the blocks that an earlier life left on its disk, until they are placed.</summary>
    public Dictionary<Guid, HashSet<int>> Offers { get; init; } = [];

    /// <summary>It gets no more blocks, but serves those it has until they are elsewhere.</summary>
    public bool IsDraining { get; set; }

    public HashSet<int>? OfferFor(MatrixState matrix) => matrix.Key is { } key ? Offers.GetValueOrDefault(key) : null;
}

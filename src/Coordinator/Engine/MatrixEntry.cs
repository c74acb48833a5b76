using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>What the dispatcher needs to have a matrix's blocks loaded.</summary>
/// <param name="Source">Null if the coordinator sends the pieces.</param>
/// <param name="Key">What the nodes' disks know it by, if they are to keep it.</param>
internal sealed record MatrixEntry(string Label, Partition Partition, SourceAddress? Source, Guid? Key);

using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Refuses up front what the nodes cannot hold even with their disks.</summary>
internal static class Capacity
{
    public static void CheckMatrix(Partition partition, IReadOnlyList<NodeSession> nodes)
    {
        string matrix = $"the {partition.Shape.Rows}×{partition.Shape.Columns} matrix";
        List<NodeSession> able = RequireMemory($"a piece of {matrix} and its sketch", partition.WorkingBytes(), nodes);
        double freeMemory = able.Sum(node => (double)Math.Max(0, node.MemoryBytes - node.Usage.ResidentBytes));
        double freeDisk = able.Sum(node => (double)node.Usage.FreeDiskBytes);
        if (partition.MatrixBytes() > freeMemory + freeDisk)
        {
            throw new ClusterException(
                $"{matrix} takes {ByteSize.Format(partition.MatrixBytes())}, "
                + $"but the nodes have only {ByteSize.Format(freeMemory)} of memory "
                + $"and {ByteSize.Format(freeDisk)} of disk free; add nodes or drop a matrix");
        }
    }

    /// <param name="sliceBytes">One piece's slices of the long operands and of the output.</param>
    public static void CheckVectors(int count, long sliceBytes, IReadOnlyList<NodeSession> nodes) =>
        RequireMemory($"a piece of the job's {count} vector(s)", sliceBytes, nodes);

    /// <summary>The nodes that have that much memory, of which there must be one.</summary>
    private static List<NodeSession> RequireMemory(string what, long bytes, IReadOnlyList<NodeSession> nodes)
    {
        List<NodeSession> able = [.. nodes.Where(node => node.MemoryBytes >= bytes)];
        if (able.Count > 0)
            return able;
        long largest = nodes.Max(node => node.MemoryBytes);
        throw new ClusterException(
            $"a node needs {ByteSize.Format(bytes)} of --memory for {what}, "
            + $"but the largest has {ByteSize.Format(largest)}");
    }
}

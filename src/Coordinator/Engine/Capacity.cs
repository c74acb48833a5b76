using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>Refuses up front what the nodes cannot hold even with their disks.</summary>
internal static class Capacity
{
    public static void CheckMatrix(Partition partition, IReadOnlyList<NodeSession> nodes)
    {
        string matrix = $"the {partition.Shape.Rows}×{partition.Shape.Columns} matrix";
        List<NodeSession> able = Able($"a piece of {matrix} and its sketch", partition.WorkingBytes(), nodes);
        double memory = able.Sum(node => (double)Math.Max(0, node.MemoryBytes - node.Usage.ResidentBytes)), disk = able.Sum(node => (double)node.Usage.FreeDiskBytes);
        if (partition.MatrixBytes() > memory + disk)
        {
            throw new ClusterException(
                $"{matrix} takes {ByteSize.Format(partition.MatrixBytes())}, but the nodes have only {ByteSize.Format(memory)} of memory and {ByteSize.Format(disk)} of disk free; add nodes or drop a matrix");
        }
    }

    /// <param name="sliceBytes">One piece's slices of the long operands and of the output.</param>
    public static void CheckVectors(int count, long sliceBytes, IReadOnlyList<NodeSession> nodes) => Able($"a piece of the job's {count} vector(s)", sliceBytes, nodes);

    private static List<NodeSession> Able(string what, long bytes, IReadOnlyList<NodeSession> nodes)
    {
        List<NodeSession> able = [.. nodes.Where(node => node.MemoryBytes >= bytes)];
        return able.Count > 0 ? able : throw new ClusterException(
            $"a node needs {ByteSize.Format(bytes)} of --memory for {what}, but the largest has {ByteSize.Format(nodes.Max(node => node.MemoryBytes))}");
    }
}

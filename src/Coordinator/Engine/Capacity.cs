using Plumb.Blocks;
using Plumb.Coordinator.Scheduling;
using Plumb.Method;
using Plumb.Problem;
using Plumb.Protocol;

namespace Plumb.Coordinator.Engine;

/// <summary>
/// Refuses up front what the nodes cannot hold even with their disks, and work for which their machines have no room.
/// </summary>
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

    /// <summary>The tasks that a round would have on each node, for a matrix that is not placed yet.</summary>
    public static ILookup<NodeSession, BlockRun> LikelyTasks(Partition partition, IReadOnlyList<NodeSession> nodes)
    {
        var able = nodes.Where(node => node.MemoryBytes >= partition.WorkingBytes()).ToDictionary(node => node.Id);
        Candidate[] candidates = [.. able.Values.Select(node => new Candidate(node.Id, node.MemoryBytes))];
        long?[] plan = Placement.Plan(new long?[partition.Blocks], candidates, onlyOffered: false);
        return Placement.Runs(plan).ToLookup(run => able[run.Node], run => run.Blocks);
    }

    /// <summary>Checks the rounds of a job's first attempt. Any others are checked when their time comes.</summary>
    public static void CheckJob(JobPlan plan, bool hasFactor, Partition partition, ILookup<NodeSession, BlockRun> tasks)
    {
        long columnBytes = ColumnBytes(plan);
        if (tasks.Count > 0)
        {
            int vectors = plan.LongOutput?.Count ?? plan.LongVectors?.Count ?? 1;
            long sliceBytes = partition.Columns(0).Count * columnBytes;
            RequireMemory($"a piece of the job's {vectors} vector(s)", sliceBytes, [.. tasks.Select(node => node.Key)]);
        }
        foreach ((Round round, long broadcastLength) in JobMemory.LargeRounds(plan, hasFactor))
            CheckRound(round, broadcastLength * sizeof(double), columnBytes, partition, tasks);
    }

    /// <summary>What a job's long operands and long output together have for each column of A.</summary>
    public static long ColumnBytes(JobPlan plan)
    {
        long doubles = 0;
        if (plan.LongVectors is { } vectors)
            doubles += vectors.Count * (long)vectors.Field;
        if (plan.LongScaling is { } scaling)
            doubles += scaling.Count * (long)scaling.Field;
        if (plan.LongOutput is { } output)
            doubles += output.Count * (long)output.Field;
        return doubles * sizeof(double);
    }

    /// <summary>Returns the node that the round takes furthest beyond its --memory, if any.</summary>
    public static Need? CheckRound(
        Round round,
        long broadcastBytes,
        long columnBytes,
        Partition partition,
        ILookup<NodeSession, BlockRun> tasks)
    {
        List<Need> needs = [];
        foreach (IGrouping<NodeSession, BlockRun> runs in tasks)
        {
            RoundMemory memory = new(partition, round, columnBytes, runs.Key.Threads, runs.Key.MemoryBytes);
            needs.Add(new(runs.Key, RoundHead.Of(round).Name(), memory.OfNode(runs, broadcastBytes)));
        }
        foreach (IGrouping<string, Need> together in needs.GroupBy(need => need.Node.Ready.Machine.Id))
            CheckMachine([.. together], round, partition);
        return needs.Where(need => need.Excess > 0).MaxBy(need => need.Excess);
    }

    /// <summary>Linux grants memory that it does not have, and later kills the process without a word.</summary>
    private static void CheckMachine(Need[] needs, Round round, Partition partition)
    {
        Machine machine = needs[0].Node.Ready.Machine;

        // The coordinator fills its total while the nodes still hold their partials.
        bool hasCoordinator = machine.Id == Machine.This.Id;
        long bytes = needs.Sum(need => need.Bytes) + (hasCoordinator ? round.PartialLength * sizeof(double) : 0);
        if (bytes <= machine.LimitBytes)
            return;
        string others = needs.Length > 1 ? $", {needs.Length - 1} more node(s)" : "";
        string coordinator = hasCoordinator ? " and the coordinator" : "";
        throw new ClusterException(
            $"the {needs[0].Round} round of the {partition.Shape.Rows}×{partition.Shape.Columns} matrix needs "
            + $"{ByteSize.Format(bytes)} of memory for node {needs[0].Node.Address}{others}{coordinator}, "
            + $"but that machine or container has {ByteSize.Format(machine.LimitBytes)}; use more or larger machines");
    }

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

    /// <summary>The working memory of a kind of round on one node.</summary>
    public sealed record Need(NodeSession Node, string Round, long Bytes)
    {
        public long Excess => Bytes - Node.MemoryBytes;

        public string Warning =>
            $"the {Round} round takes {ByteSize.Format(Bytes)} on node {Node.Address}, "
            + $"beyond its --memory of {ByteSize.Format(Node.MemoryBytes)}";
    }
}

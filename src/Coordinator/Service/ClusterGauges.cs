using Plumb.Api;
using Plumb.Coordinator.Engine;
using Plumb.Coordinator.Matrices;
using Plumb.Coordinator.Queue;
using Plumb.Coordinator.State;
using Prometheus;

namespace Plumb.Coordinator.Service;

/// <summary>The metrics that are read off the cluster at each scrape.</summary>
internal sealed class ClusterGauges
{
    private static readonly string[] Statuses = ["up", "unreachable", "leaving"];

    private readonly Gauge _nodes;
    private readonly Gauge _jobs;
    private readonly Gauge _matrices;
    private readonly Gauge _freeBytes;
    private readonly Counter _traffic;
    private readonly Counter _rounds;
    private readonly Counter _nodesLost;
    private readonly Counter _blocksRedone;
    private readonly Gauge _nodeBlocks;
    private readonly Gauge _nodeResidentBytes;
    private readonly Gauge _nodeDiskBytes;
    private readonly Gauge _nodeMemoryLimit;

    private ClusterGauges(MetricFactory metrics)
    {
        _nodes = metrics.CreateGauge("plumb_nodes", "Worker nodes.", "status");
        _jobs = metrics.CreateGauge("plumb_jobs", "Jobs on record.", "state");
        _matrices = metrics.CreateGauge("plumb_matrices", "Named matrices.");
        _freeBytes = metrics.CreateGauge("plumb_state_free_bytes", "Free space on the disk of the state directory.");

        _traffic = metrics.CreateCounter(
            "plumb_traffic_bytes_total", "Bytes between the coordinator and the nodes.", "kind");
        _rounds = metrics.CreateCounter("plumb_rounds_total", "Rounds run on the nodes.");
        _nodesLost = metrics.CreateCounter("plumb_nodes_lost_total", "Nodes lost.");
        _blocksRedone = metrics.CreateCounter(
            "plumb_blocks_redone_total", "Blocks whose part of a round was lost with a node and done again.");

        _nodeBlocks = PerNode("plumb_node_blocks", "Blocks that a node holds.");
        _nodeResidentBytes = PerNode("plumb_node_resident_bytes", "Blocks and vectors in a node's memory.");
        _nodeDiskBytes = PerNode("plumb_node_disk_bytes", "Blocks and vectors on a node's disk.");
        _nodeMemoryLimit = PerNode("plumb_node_memory_limit_bytes", "A node's --memory.");

        Gauge PerNode(string name, string help) => metrics.CreateGauge(name, help, "node");
    }

    public static void Register(
        CollectorRegistry registry, ClusterEngine engine, JobBook jobs, MatrixRegistry matrices, StateDirectory state)
    {
        DotNetStats.Register(registry);
        ClusterGauges gauges = new(Metrics.WithCustomRegistry(registry));
        registry.AddBeforeCollectCallback(() =>
        {
            ClusterSnapshot cluster = engine.Snapshot();
            gauges.SetNodes(cluster.Nodes);
            gauges.SetJobs(jobs);
            gauges._matrices.Set(matrices.List().Count);
            gauges._freeBytes.Set(state.FreeBytes);
            gauges.SetTraffic(cluster.Traffic);
        });
    }

    private static void SetPerNode(Gauge gauge, IReadOnlyList<NodeSnapshot> nodes, Func<NodeSnapshot, long> read)
    {
        foreach (string[] labels in gauge.GetAllLabelValues())
        {
            bool isGone = nodes.All(node => node.Address != labels[0]);
            if (isGone)
                gauge.RemoveLabelled(labels);
        }

        foreach (NodeSnapshot node in nodes)
            gauge.WithLabels(node.Address).Set(read(node));
    }

    private void SetNodes(IReadOnlyList<NodeSnapshot> nodes)
    {
        foreach (string status in Statuses)
            _nodes.WithLabels(status).Set(nodes.Count(node => node.Status == status));
        SetPerNode(_nodeBlocks, nodes, node => node.Blocks);
        SetPerNode(_nodeResidentBytes, nodes, node => node.ResidentBytes);
        SetPerNode(_nodeDiskBytes, nodes, node => node.DiskBytes);
        SetPerNode(_nodeMemoryLimit, nodes, node => node.MemoryLimit);
    }

    private void SetJobs(JobBook jobs)
    {
        ILookup<JobState, TrackedJob> byState = jobs.Newest().ToLookup(job => job.Record.State);
        foreach (JobState state in Enum.GetValues<JobState>())
            _jobs.WithLabels(ApiJson.Name(state)).Set(byState[state].Count());
    }

    private void SetTraffic(TrafficSnapshot counts)
    {
        _traffic.WithLabels("matrix").IncTo(counts.MatrixBytes);
        _traffic.WithLabels("vector").IncTo(counts.VectorBytes);
        _traffic.WithLabels("broadcast").IncTo(counts.BroadcastBytes);
        _traffic.WithLabels("round").IncTo(counts.RoundBytes);
        _rounds.IncTo(counts.Rounds);
        _nodesLost.IncTo(counts.NodesLost);
        _blocksRedone.IncTo(counts.BlocksRedone);
    }
}
